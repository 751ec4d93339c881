/** Puts a model's ranks on its properties, for the code that checks or proves them. */
import { memoised } from "../../support/maps.js";
import type { ModelIR, PropertyDef } from "../ir/model.js";
import { notAmong } from "../ir/types.js";

/**
 * The model with `ranking` on each property that has a rank, and with the types and functions that
 * the ranks need after its own. It may be augmented with its history, before or after.
 */
export const withRanks = memoised((source: ModelIR): ModelIR => {
  const { ranks, ...ir } = source;
  if (!ranks) return source;
  const ranked = (one: PropertyDef): PropertyDef => {
    const found = ranks.rankings.find(({ property }) => property === one.name);
    if (!found || (one.form !== "temporal" && one.form !== "progress")) return one;
    return { ...one, ranking: { rank: found.rank, pending: found.pending } };
  };
  const history = ir.history && {
    ...ir.history,
    types: notAmong(ir.history.types, ranks.types),
    functions: notAmong(ir.history.functions, ranks.functions),
  };
  return {
    ...ir,
    unranked: source,
    ...(history && { history }),
    ...(ir.bare && { bare: withRanks(ir.bare) }),
    types: [...ir.types, ...notAmong(ranks.types, ir.types)],
    functions: [...ir.functions, ...notAmong(ranks.functions, ir.functions)],
    properties: ir.properties.map(ranked),
  };
});
