/**
 * The proofs that a generator's set holds the states that its rule or formula allows. Each applies
 * one lemma of Stdform_Exec for each node of the normalised steps. None searches, simplifies or
 * looks into an expression, so they go through whatever the model computes.
 */
import type { RuleDef } from "../../ir/model.js";
import { type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { align, fill, render } from "../shared/layout.js";
import type { Naming } from "./naming.js";
import { type Premise, splitPremises } from "./premises.js";

/** Proves `s' ∈ set ⟷ formula`, and finds the formula if it is not given. */
function agreeing(steps: StepsExpr, names: Naming): string[] {
  const node = (kind: string, ...parts: readonly StepsExpr[]): string[] => [
    `rule agree.${kind}`,
    ...parts.flatMap((part) => agreeing(part, names)),
  ];
  switch (steps.kind) {
    case "yield":
    case "fail":
      return node(steps.kind);
    case "choice":
      return node(yieldsNothing(steps) ? "none" : "choice", ...steps.options);
    case "if":
      return yieldsNothing(steps.else)
        ? node("guard", steps.then)
        : node("branch", steps.then, steps.else);
    case "each":
    case "let":
      return node(steps.kind, steps.body);
    case "call":
      return [`rule ${names.callee(steps.callee)}_agrees`];
  }
}

function methods(keyword: string, list: readonly string[]): string {
  return render([`  ${keyword} (`, align(fill(",", list)), ")"]);
}

const lemmaFor = ({ kind, given }: Premise): string => (given ? `given_${kind}` : kind);

/** A rule's argument is given with its label, so its domain only guards the set. */
function premisesOf({ hasArgument }: RuleDef, steps: StepsExpr): ReturnType<typeof splitPremises> {
  const { premises, rest } = splitPremises(steps);
  return {
    premises: premises.map((one, i) => (hasArgument && i === 0 ? { ...one, kind: "guard" } : one)),
    rest,
  };
}

function lastStep(rest: StepsExpr, locale: string, method: string, names: Naming): string[] {
  if (rest.kind === "yield") return [`rule ${locale}.yield`];
  if (yieldsNothing(rest)) return [`${method} ${locale}.none`];
  return [`${method} ${locale}.rest`, ...agreeing(rest, names)];
}

/** For a generator that is defined by a formula; `definitions` are those of both sides. */
export function formulaAgreement(steps: StepsExpr, definitions: string, names: Naming): string {
  return methods("by", [`unfold ${definitions}`, ...agreeing(steps, names)]);
}

/** Takes the set apart until what is left is the introduction rule itself. */
export function soundness(rule: RuleDef, steps: StepsExpr, names: Naming): string {
  const label = names.rule(rule.name);
  const { premises, rest } = premisesOf(rule, steps);
  const last = lastStep(rest, "sound", "rule", names);
  const script = [
    `unfold ${label}_successors_def`,
    ...premises.map((premise) => `rule sound.${lemmaFor(premise)}`),
  ];
  return `${methods("apply", [...script, ...last])}\n  subgoal by (fact step.${label})\n  done`;
}

/** Uses up the premises of the introduction rule, in their order, to enter the set. */
export function completeness(
  rule: RuleDef,
  equation: string,
  steps: StepsExpr,
  names: Naming,
): string {
  const label = names.rule(rule.name);
  const { premises, rest } = premisesOf(rule, steps);
  const last = lastStep(rest, "complete", "erule", names);
  return methods("subgoal by", [
    `unfold ${equation} ${label}_successors_def`,
    ...premises.map((premise) => `erule complete.${lemmaFor(premise)}`),
    ...last,
  ]);
}
