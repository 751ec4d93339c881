/** Turns the results for the cells of an induction into the JSON of a report. */
import type { ObligationResult } from "../proof/induction/counterexamples.js";
import { stateToJson } from "./to-json.js";
import type { GridCell } from "./result.js";

export function cellsToJson(results: readonly ObligationResult[]): GridCell[] {
  return results.map(({ obligation, counterexample: found, searched, varied, unfinished }) => ({
    invariant: obligation.goal,
    rule: obligation.action.rules.at(0)?.name ?? null,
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
  }));
}
