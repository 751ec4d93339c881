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

/** The relation of a step by any of these rules. `prefix` names the model, if it is a refined one. */
export function groupAction(group: readonly string[], names: Naming, prefix?: string): HolTerm {
  const steps = group.map((name) => {
    const rule = ruleNamed(names.ir, name);
    const step = stepBy(rule, "r", names, prefix);
    return rule.hasArgument ? quantified("∃", "r", step) : step;
  });
  return lambda("s s'", chain("∨", steps));
}

/** That the rule takes `s` to `s'`. A refined model's labels are qualified by its theory. */
export function stepBy(rule: RuleDef, argument: string, names: Naming, prefix?: string): HolTerm {
  if (!prefix) return apply("step", STATE, labelOf(rule, names, argument), NEXT_STATE);
  const args = rule.hasArgument ? [atom(argument)] : [];
  const label = apply(`${names.theory}.${names.rule(rule.name)}`, ...args);
  return apply(`${prefix}.step`, STATE, label, NEXT_STATE);
}

export function ruleType({ rules }: ModelIR, names: Naming): string {
  const constructors = rules.map((rule) => {
    const type = argumentIn(rule)?.variable.type;
    return names.rule(rule.name) + (type ? ` ${outerType(type, names)}` : "");
  });
  return enumeration("rule", constructors);
}
