/** Searches small instances for counterexamples to the cells that Isabelle has left open. */
import {
  type Assertion,
  hasPreState,
  type Obligation,
  subjectOf,
} from "../../compiler/analysis/obligations.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { CellLemma } from "../../compiler/targets/isabelle/grid/rows.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import type { RunControl } from "../../support/control.js";
import { groupedBy } from "../../support/maps.js";
import { findCounterexamples, type ObligationResult } from "../induction/counterexamples.js";
import { inductiveTypeInvariants } from "../induction/houdini.js";
import { sizesOf } from "../sampling/sizes.js";
import type { TypeInvariant } from "../type-invariants/candidates.js";

/** The cells' obligations, with these type invariants in place of the grid's auxiliary ones. */
function searchable(
  cells: readonly CellLemma[],
  typeInvariants: readonly TypeInvariant[],
): Obligation[] {
  const all = cells.map(({ obligation }) => obligation);
  const stated = new Set(all.flatMap((one) => one.hypotheses).filter(({ property }) => property));
  const shared = [...typeInvariants, ...stated];
  return all.map((one): Obligation => {
    if (!hasPreState(one.action)) return one;
    // A property must not be its own hypothesis here, or it would never be seen to throw.
    const own = shared.find(({ property }: Assertion) => property === subjectOf(one));
    return { ...one, hypotheses: own ? shared.filter((other) => other !== own) : shared };
  });
}

/** Only the parameters decide whether `init` throws, so that is cheap to try in more instances. */
const isOfInit = ({ obligation: { action, conclusion } }: CellLemma): boolean =>
  action.kind === "init" && conclusion.kind === "total";

/** The result for each cell. It assumes those of `candidates` that are inductive. */
export async function explainCells(
  { model, ir }: { readonly model: LoadedModel; readonly ir: ModelIR },
  cells: readonly CellLemma[],
  candidates: readonly TypeInvariant[],
  control: RunControl,
): Promise<Map<CellLemma, ObligationResult>> {
  const results = new Map<CellLemma, ObligationResult>();
  if (cells.length === 0) return results;
  const typeInvariants = await inductiveTypeInvariants(model, ir, { candidates }, control);
  const { varied } = await sizesOf(model, ir);
  for (const group of groupedBy(cells, isOfInit)) {
    const obligations = searchable(group, typeInvariants);
    const instances = isOfInit(group[0]) ? varied : undefined;
    // Most open cells are true, and to show that in an instance can take longer than their proof.
    const options = { instances, isQuick: true, goesFurther: true };
    const found = await findCounterexamples(model, ir, obligations, options, control);
    group.forEach((cell, i) => results.set(cell, found[i]));
  }
  return results;
}
