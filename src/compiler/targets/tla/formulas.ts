/** The parts that temporal properties and refinements share: quantifiers and fairness. */
import { type FairRules, type FairUnit, isGroup } from "../../../properties/core.js";
import type { Quantifier } from "../../ir/model.js";
import { align, type Doc, fill } from "../shared/layout.js";
import type { TlaContext, Translation } from "./context.js";
import { printExpr } from "./expressions/expr.js";
import { anyStepOf, overArguments } from "./rules.js";
import { apply, bound, implies, LEVEL, operand, quantified, type TlaTerm } from "./syntax.js";

/** Operands of one operator, as many on a line as fit. */
export function chain(sign: string, operands: readonly TlaTerm[]): TlaTerm {
  const level = operands.length === 1 ? LEVEL.atom : LEVEL.junction;
  const docs = operands.map((one) => operand(one));
  return { doc: align(fill(` ${sign}`, docs)), level };
}

export function underFairness(
  { weak, strong }: FairRules,
  claim: TlaTerm,
  model: Translation,
): TlaTerm {
  const condition = (kind: string) => (unit: FairUnit) => {
    const isFair = (action: TlaTerm): TlaTerm => apply(`${kind}_vars`, [action]);
    if (!isGroup(unit)) return overArguments(unit, "\\A", model, isFair);
    const steps = unit.map((rule) => anyStepOf(rule, model));
    return isFair(chain("\\/", steps));
  };
  const conditions = [...weak.map(condition("WF")), ...strong.map(condition("SF"))];
  return conditions.length === 0 ? claim : implies(chain("/\\", conditions), claim);
}

/** The names of the quantifiers' variables, their bounds, and the context inside them all. */
export function bindAll(
  over: readonly Quantifier[],
  model: Translation,
): [string[], Doc[], TlaContext] {
  let context = model.top();
  const named = over.map(({ variable, domain }): [string, Doc] => {
    const values = printExpr(domain, context);
    const [name, inner] = context.bind(variable);
    context = inner;
    return [name, bound(name, values)];
  });
  return [named.map(([name]) => name), named.map(([, doc]) => doc), context];
}

export const forEach = (bounds: readonly Doc[], claim: TlaTerm): TlaTerm =>
  bounds.reduceRight((body: TlaTerm, one) => quantified("\\A", one, body), claim);
