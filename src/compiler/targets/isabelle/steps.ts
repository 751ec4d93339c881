/**
 * The body of a generator in three forms: as the premises of a rule, as a formula over the next
 * state `s'`, and as the set of its states. agreement.ts relies on their having one shape.
 */
import { isOp, op } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { NO_STEPS, type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { BOOL } from "../../ir/types.js";
import { mapSteps } from "../../ir/walk.js";
import { type TermPrinter, UNDEFINED } from "./expr.js";
import type { Locals } from "./locals.js";
import { splitPremises } from "./premises.js";
import { apply, atom, bounded, chain, conditional, enclosed, infix, letIn } from "./term.js";
import type { HolTerm } from "./term.js";

export const NEXT_STATE = atom("s'");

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

export interface Introduction {
  readonly variables: readonly string[];
  readonly premises: readonly HolTerm[];
  readonly target: HolTerm;
}

/** Takes normalised steps. */
export class StepsPrinter {
  constructor(private readonly terms: TermPrinter) {}

  introduction(steps: StepsExpr, outer: Locals): Introduction {
    const { premises: parts, rest } = splitPremises(steps);
    const variables: string[] = [];
    let locals = outer;
    const premises = parts.map((part) => {
      let premise = this.terms.print(part.expr, locals, part.kind === "guard");
      if (part.kind !== "guard") {
        const [name, inner] = locals.bind(part.variable);
        premise = infix(atom(name), part.kind === "each" ? "∈" : "=", premise);
        variables.push(name);
        locals = inner;
      }
      return part.given ? apply("given", premise) : premise;
    });
    if (rest.kind === "yield")
      return { variables, premises, target: this.terms.print(rest.state, locals) };
    const formula = this.formula(rest, locals);
    return {
      variables: [...variables, "s'"],
      premises: [...premises, yieldsNothing(rest) ? apply("given", formula) : formula],
      target: NEXT_STATE,
    };
  }

  formula(steps: StepsExpr, locals: Locals): HolTerm {
    const { terms } = this;
    const recur = (part: StepsExpr): HolTerm => this.formula(part, locals);
    switch (steps.kind) {
      case "yield":
        return infix(NEXT_STATE, "=", terms.print(steps.state, locals));
      case "choice":
        return chain("∨", steps.options.map(recur));
      case "if": {
        const condition = terms.print(steps.condition, locals);
        return yieldsNothing(steps.else)
          ? chain("∧", [condition, recur(steps.then)])
          : conditional(condition, recur(steps.then), recur(steps.else));
      }
      case "each": {
        const [name, inner] = locals.bind(steps.variable);
        const domain = terms.print(steps.domain, locals, false);
        return bounded("∃", name, domain, this.formula(steps.body, inner));
      }
      case "let": {
        const [name, inner] = locals.bind(steps.variable);
        const value = terms.print(steps.value, locals, false);
        return letIn(name, value, this.formula(steps.body, inner));
      }
      case "call": {
        const args = terms.printAll(steps.args, locals);
        return apply(terms.names.callee(steps.callee), ...args, NEXT_STATE);
      }
      case "fail":
        return infix(NEXT_STATE, "∈", UNDEFINED);
    }
  }

  set(steps: StepsExpr, locals: Locals): HolTerm {
    const { terms } = this;
    const recur = (part: StepsExpr): HolTerm => this.set(part, locals);
    switch (steps.kind) {
      case "yield":
        return enclosed("{", [terms.print(steps.state, locals)], "}");
      case "choice":
        if (yieldsNothing(steps)) return atom("{}");
        return infix(recur(steps.options[0]), "∪", recur(steps.options[1]));
      case "if": {
        const condition = terms.print(steps.condition, locals);
        return conditional(condition, recur(steps.then), recur(steps.else));
      }
      case "each": {
        const [name, inner] = locals.bind(steps.variable);
        const domain = terms.print(steps.domain, locals, false);
        return bounded("⋃", name, domain, this.set(steps.body, inner));
      }
      case "let": {
        const [name, inner] = locals.bind(steps.variable);
        const value = terms.print(steps.value, locals, false);
        return letIn(name, value, this.set(steps.body, inner));
      }
      case "call":
        return apply(
          `${terms.names.callee(steps.callee)}_set`,
          ...terms.printAll(steps.args, locals),
        );
      case "fail":
        return UNDEFINED;
    }
  }
}
