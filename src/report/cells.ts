/**
 * Converts the search for counterexamples to induction (`stdform induct`) to a report's JSON: one
 * entry, or cell, for each proof obligation.
 */
import { argumentOf } from "../graph/action.js";
import type { ObligationResult } from "../proof/induction/counterexamples.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { valueToJson } from "../support/json-values.js";
import { choicesToJson, stateToJson } from "./to-json.js";
import type { GridCell } from "./result.js";

export function cellsToJson(model: LoadedModel, results: readonly ObligationResult[]): GridCell[] {
  return results.map(({ obligation, counterexample: found, searched, varied, unfinished }) => {
    const rule = obligation.action.rules.at(0)?.name ?? null;
    const { role } = obligation;
    const anyState = role !== undefined && obligation.action.kind === "skip";
    return {
      invariant: obligation.goal,
      rule,
      ...(role && { premise: role.kind }),
      ...(role && "name" in role && { helper: role.name }),
      ...(anyState && { anyState }),
      status: found ? "broken" : unfinished === null ? "none-found" : "unfinished",
      counterexample: found && {
        instance: found.instance.label,
        parameters: stateToJson(found.instance.parameters),
        before: found.before && stateToJson(found.before),
        ...(found.after &&
          !anyState &&
          choicesToJson(model, found.instance, found.before, {
            rule,
            ...argumentOf(found),
            state: found.after,
          })),
        after: stateToJson(found.after ?? {}),
        ...(found.throws !== null && { throws: found.throws }),
        ...(found.rank?.values.length && {
          arguments: found.rank.values.map((one) => valueToJson(one)),
        }),
        ...(found.rank && { rank: { before: found.rank.before, after: found.rank.after } }),
      },
      instances: searched.map(({ label }) => label),
      ...(!found &&
        varied.length > 0 && {
          varied: varied.map(({ instance, why }) => ({ instance: instance.label, reason: why })),
        }),
      ...(!found && unfinished !== null && { reason: unfinished }),
    };
  });
}
