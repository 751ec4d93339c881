/** Turns the results for the cells of an induction into the JSON of a report. */
import type { CellResult } from "../proof/induction/cells.js";
import { stateToJson } from "./to-json.js";
import type { GridCell } from "./result.js";

export function cellsToJson(results: readonly CellResult[]): GridCell[] {
  return results.map(
    ({ invariant, rule, counterexample: found, searched, varied, unfinished }) => ({
      invariant,
      rule,
      status: found ? "broken" : unfinished === null ? "none-found" : "unfinished",
      counterexample: found && {
        instance: found.instance.label,
        parameters: stateToJson(found.instance.parameters),
        before: found.before && stateToJson(found.before),
        after: stateToJson(found.after ?? {}),
        ...(found.throws !== null && { throws: found.throws }),
      },
      instances: searched.map(({ label }) => label),
      ...(!found &&
        varied.length > 0 && {
          varied: varied.map(({ instance, why }) => ({ instance: instance.label, reason: why })),
        }),
      ...(!found && unfinished !== null && { reason: unfinished }),
    }),
  );
}
