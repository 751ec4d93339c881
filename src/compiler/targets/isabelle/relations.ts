/**
 * Defines a HOL relation for each rule, so that a proof obligation can assume a step by one rule
 * without unfolding the others.
 */
import { argumentIn, type RuleDef } from "../../ir/model.js";
import type { Naming } from "./naming.js";
import { introductionOf } from "./steps.js";
import { chain, infix, NEXT_STATE, quantified } from "./term.js";
import { definition, typeTexts } from "./types.js";

export interface RuleRelation {
  readonly name: string;
  readonly definition: string;
  /** Proof methods: for the relation from the rule's premises, and for `step` from the relation. */
  readonly introduction: string;
  readonly elimination: string;
  /** The same for `step` with the rule's label. A rule's argument must be one of the relation's. */
  readonly toStep: string;
}

const times = (count: number, method: string): string[] => Array<string>(count).fill(method);

/** With `takesArgument`, the relation is that of the rule's steps for one value of its argument. */
export function ruleRelation(
  rule: RuleDef,
  name: string,
  names: Naming,
  takesArgument = false,
): RuleRelation {
  const { variables, premises, target } = introductionOf(rule, names);
  // A rule that branches has the next state among its variables, and a premise about it.
  const branches = target === NEXT_STATE;
  const argument = takesArgument ? argumentIn(rule) : null;
  const taken = argument ? [argument.variable] : [];
  const bound = variables.slice(taken.length, branches ? -1 : undefined);
  const parts = branches ? premises : [...premises, infix(NEXT_STATE, "=", target)];
  const body =
    bound.length > 0 ? quantified("∃", bound.join(" "), chain("∧", parts)) : chain("∧", parts);
  const label = names.rule(rule.name);
  const motive = rule.hasArgument ? `"step s (${label} t)" for t` : `"step s ${label}"`;
  const unfold = `unfold ${name}_def`;
  const eliminating = (...between: string[]): string =>
    `${[
      ...[unfold, ...times(bound.length, "erule exE"), ...times(parts.length - 1, "erule conjE")],
      ...between,
      ...(branches ? [] : [`erule ssubst [where P = ${motive}]`]),
      `rule step.${label}`,
    ].join(", ")}; assumption`;
  const types = [...typeTexts(taken, names), names.state, names.state, "bool"];
  return {
    name,
    definition: definition(name, [...variables.slice(0, taken.length), "s", "s'"], types, body),
    introduction: [
      ...[unfold, ...times(bound.length, "rule exI"), ...times(parts.length - 1, "erule conjI")],
      branches ? "assumption" : "rule refl",
    ].join(", "),
    // This comes after `exE`, since the label may contain a variable that `exE` has just fixed.
    elimination: eliminating("(rule exI)+"),
    toStep: eliminating(),
  };
}
