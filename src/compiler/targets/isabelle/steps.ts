/**
 * Prints a generator's body in three forms: as the premises of a rule, as a formula over the next
 * state `s'`, and as a set of states. agreement.ts relies on all three having the same structure.
 */
import { isOp, op } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { RuleDef } from "../../ir/model.js";
import { NO_STEPS, type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { BOOL } from "../../ir/types.js";
import { mapSteps } from "../../ir/walk.js";
import { printAll, printExpr, UNDEFINED } from "./expr.js";
import { type Locals, localsOf } from "./locals.js";
import type { Naming } from "./naming.js";
import { splitPremises } from "./premises.js";
import { apply, atom, bounded, chain, conditional, enclosed, infix, letIn } from "./term.js";
import { type HolTerm, NEXT_STATE } from "./term.js";

function guarded(condition: Expr, then: StepsExpr): StepsExpr {
  if (isOp(condition, "and"))
    return condition.args.reduceRight((rest, conjunct) => guarded(conjunct, rest), then);
  return { kind: "if", condition, then, else: NO_STEPS };
}

const negation = (condition: Expr): Expr =>
  isOp(condition, "not") ? condition.args[0] : op("not", BOOL, condition);

/** The same steps with one guard for each conjunct, and with two options or none in a choice. */
export function normalised(steps: StepsExpr): StepsExpr {
  const node = mapSteps(steps, (expr) => expr, normalised);
  if (node.kind === "choice") {
    const options = node.options.filter((option) => !yieldsNothing(option));
    if (options.length === 0) return NO_STEPS;
    return options.reduceRight((rest, option) => ({ kind: "choice", options: [option, rest] }));
  }
  if (node.kind !== "if") return node;
  if (yieldsNothing(node.else)) return guarded(node.condition, node.then);
  return yieldsNothing(node.then) ? guarded(negation(node.condition), node.else) : node;
}

/** How to print the nodes in which the formula and the set differ. */
interface Form {
  readonly yield: (state: HolTerm) => HolTerm;
  readonly choice: (options: HolTerm[]) => HolTerm;
  readonly guard: (condition: HolTerm, then: HolTerm) => HolTerm;
  readonly each: "∃" | "⋃";
  readonly call: (generator: string, args: HolTerm[]) => HolTerm;
  readonly fail: HolTerm;
}

export const AS_FORMULA: Form = {
  yield: (state) => infix(NEXT_STATE, "=", state),
  choice: (options) => chain("∨", options),
  guard: (condition, then) => chain("∧", [condition, then]),
  each: "∃",
  call: (generator, args) => apply(generator, ...args, NEXT_STATE),
  fail: infix(NEXT_STATE, "∈", UNDEFINED),
};

export const AS_SET: Form = {
  yield: (state) => enclosed("{", [state], "}"),
  choice: ([first, second]) => (first ? infix(first, "∪", second) : atom("{}")),
  guard: (condition, then) => conditional(condition, then, atom("{}")),
  each: "⋃",
  call: (generator, args) => apply(`${generator}_set`, ...args),
  fail: UNDEFINED,
};

/** Prints normalised steps as a formula or as a set. */
export function printSteps(steps: StepsExpr, form: Form, locals: Locals): HolTerm {
  const print = (part: StepsExpr, within = locals): HolTerm => printSteps(part, form, within);
  switch (steps.kind) {
    case "yield":
      return form.yield(printExpr(steps.state, locals));
    case "choice":
      return form.choice(steps.options.map((option) => print(option)));
    case "if": {
      const condition = printExpr(steps.condition, locals);
      return yieldsNothing(steps.else)
        ? form.guard(condition, print(steps.then))
        : conditional(condition, print(steps.then), print(steps.else));
    }
    case "each":
    case "let": {
      const [name, inner] = locals.bind(steps.variable);
      const body = print(steps.body, inner);
      return steps.kind === "each"
        ? bounded(form.each, name, printExpr(steps.domain, locals, false), body)
        : letIn(name, printExpr(steps.value, locals, false), body);
    }
    case "call":
      return form.call(locals.names.callee(steps.callee), printAll(steps.args, locals));
    case "fail":
      return form.fail;
  }
}

export interface Introduction {
  readonly variables: readonly string[];
  readonly premises: readonly HolTerm[];
  readonly target: HolTerm;
}

/** The parts of the rule's introduction rule. `P` is reserved for `reachable_induct`. */
export function introductionOf(rule: RuleDef, names: Naming): Introduction {
  const { premises: parts, rest } = splitPremises(normalised(rule.body));
  const variables: string[] = [];
  let locals = localsOf(names, "s'", "P").bindAs(rule.state, "s");
  const premises = parts.map((part) => {
    let premise = printExpr(part.expr, locals, part.kind === "guard");
    if (part.kind !== "guard") {
      const [name, inner] = locals.bind(part.variable);
      premise = infix(atom(name), part.kind === "each" ? "∈" : "=", premise);
      variables.push(name);
      locals = inner;
    }
    return part.given ? apply("given", premise) : premise;
  });
  if (rest.kind === "yield") return { variables, premises, target: printExpr(rest.state, locals) };
  const formula = printSteps(rest, AS_FORMULA, locals);
  return {
    variables: [...variables, "s'"],
    premises: [...premises, yieldsNothing(rest) ? apply("given", formula) : formula],
    target: NEXT_STATE,
  };
}
