/** Adds to a counterexample to a rank's obligation what a report shows of it. */
import { assertionOf, isStepExpr, type Obligation } from "../../compiler/analysis/obligations.js";
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { toModel } from "../../compiler/analysis/representation.js";
import { evaluate } from "../../compiler/interpreter/evaluate.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import type { Cti } from "./checker.js";

/** Gives any other counterexample back as it is. */
export function withRankDetails(ir: ModelIR, obligation: Obligation, cti: Cti): Cti {
  const schedule = ir.schedules?.find(({ property }) => property === obligation.goal);
  const property = ir.properties.find(({ name }) => name === obligation.goal);
  const holds = assertionOf(obligation)?.holds;
  const { before, after, instance } = cti;
  if (!obligation.role || !schedule || !property || !holds || !after) return cti;
  const bound = new Map<Variable, unknown>([[holds.state, before ?? after]]);
  if (isStepExpr(holds)) bound.set(holds.next, after);
  if (isStepExpr(holds) && holds.argument) bound.set(holds.argument, cti.argument);
  const valueOf = (expr: Expr): unknown =>
    evaluate(ir, instance.parameters, expr, bound as Map<Variable, State>);

  // The conclusion starts with the property's quantifiers. For each, find a value that fails it.
  const values: unknown[] = [];
  let claim = holds.body;
  for (const { variable, domain } of quantifiersOf(property)) {
    if (claim.kind !== "bind") return cti;
    const { body } = claim;
    const members = [...((valueOf(domain) ?? []) as Iterable<unknown>)];
    const fails = (member: unknown): boolean => {
      bound.set(variable, toModel(member, variable.type));
      return valueOf(body) !== true;
    };
    if (!members.some(fails)) return cti;
    values.push(bound.get(variable));
    claim = body;
  }
  const rankIn = (state: State): (number | null)[] => {
    bound.set(schedule.state, state);
    return schedule.rank.map((entry) => (valueOf(entry) ?? null) as number | null);
  };
  return { ...cti, rank: { values, before: rankIn(before ?? after), after: rankIn(after) } };
}
