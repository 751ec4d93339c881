/** Copying garbage collection of the heap. The roots are the table's keys and unexpanded states. */
import { isPause, type Work } from "../../support/slices.js";
import { Dictionary } from "./dictionary.js";
import type { Program } from "./program.js";
import type { StateTable } from "./state-table.js";

/**
 * Copies the live values into a dictionary, clears the heap, and copies them back. Gives false, and
 * changes nothing, if the dictionary would exceed `mostBytes`.
 */
export function* collectGarbage(
  program: Program,
  table: StateTable,
  mostBytes: number,
): Work<boolean> {
  const dictionary = new Dictionary(program.heap, Math.min(mostBytes, 4 * program.heap.bytes));
  const live = [...new Set([table.keys, table.states])].map((rows) =>
    rows.words.subarray(0, rows.start(rows.end)),
  );
  for (const ids of live)
    for (let i = 0; i < ids.length; i++) {
      dictionary.codeOf(ids[i], true);
      if (dictionary.bytes > mostBytes) return false;
      if (isPause(i)) yield;
    }
  // No yield from here on: a search that is stopped may still need its keys for a counterexample.
  for (const ids of live)
    for (let i = 0; i < ids.length; i++) ids[i] = dictionary.codeOf(ids[i], true);
  program.dropValues();
  for (const ids of live) for (let i = 0; i < ids.length; i++) ids[i] = dictionary.idOf(ids[i]);
  table.kernel.reindex();
  return true;
}
