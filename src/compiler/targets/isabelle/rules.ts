/** Prints the HOL datatype `rule`, whose values label each step with its rule and any argument. */
import { argumentIn, type ModelIR, type RuleDef, ruleNamed } from "../../ir/model.js";
import type { Naming } from "./naming.js";
import { apply, atom, chain, type HolTerm, lambda, NEXT_STATE, quantified, STATE } from "./term.js";
import { enumeration, outerType } from "./types.js";

/** `argument` is the name of a variable, which is used only if the rule takes one. */
export function labelOf(rule: RuleDef, names: Naming, argument: string): HolTerm {
  return apply(names.rule(rule.name), ...(rule.hasArgument ? [atom(argument)] : []));
}

/** Strong fairness of any action. A model's theory defines it if a property needs it. */
export const STRONG_FAIRNESS = "strong__fairness";

/** The relation of a step by any of these rules, with any argument. */
export function groupAction(group: readonly string[], names: Naming, step = "step"): HolTerm {
  const steps = group.map((name) => {
    const rule = ruleNamed(names.ir, name);
    const one = apply(step, STATE, labelOf(rule, names, "r"), NEXT_STATE);
    return rule.hasArgument ? quantified("∃", "r", one) : one;
  });
  return lambda("s s'", chain("∨", steps));
}

export function ruleType({ rules }: ModelIR, names: Naming): string {
  const constructors = rules.map((rule) => {
    const type = argumentIn(rule)?.variable.type;
    return names.rule(rule.name) + (type ? ` ${outerType(type, names)}` : "");
  });
  return enumeration("rule", constructors);
}
