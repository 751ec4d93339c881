/** Writes and reads a dictionary's entries in a checkpoint. Each is its length in words, and then the words. */
import { type TupleTable, withRoom } from "../../../runtime/tuple-table.js";
import { isPause, type Work } from "../../../support/slices.js";
import { WORD_BYTES } from "../../../support/shared-words.js";
import { type LogFile, Window } from "./log-file.js";

/** Writes the entries from `first` on, and gives how many the file then has. */
export function writeEntries(
  { size, starts, parts }: TupleTable,
  first: number,
  log: LogFile,
): number {
  for (let entry = first; entry < size; entry++) {
    const length = starts[entry + 1] - starts[entry];
    const at = log.reserve((1 + length) * WORD_BYTES);
    log.view.setInt32(at, length, true);
    for (let i = 0; i < length; i++)
      log.view.setInt32(at + (1 + i) * WORD_BYTES, parts[starts[entry] + i], true);
  }
  return size;
}

/** Fills an empty table, and gives its size. */
export function* readEntries(log: LogFile, entries: TupleTable): Work<number> {
  const window = new Window(log);
  let position = 0;
  const next = (): number => {
    const at = window.at((position += WORD_BYTES) - WORD_BYTES, WORD_BYTES);
    return window.view.getInt32(at, true);
  };
  for (let words: Int32Array = new Int32Array(0); position < log.length;) {
    const length = next();
    words = withRoom(words, length);
    for (let i = 0; i < length; i++) words[i] = next();
    if (isPause(entries.add(words, 0, length))) yield;
  }
  return entries.size;
}
