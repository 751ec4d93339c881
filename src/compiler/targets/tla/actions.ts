/** Prints a generator's body as a TLA+ action, or as an initial predicate. */
import type { Span } from "../../../support/source.js";
import { operandsOf } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { BOOL } from "../../ir/types.js";
import { freeVariables, mapSteps } from "../../ir/walk.js";
import { align, commas, type Doc, group } from "../shared/layout.js";
import { lookUp } from "../shared/names.js";
import type { Mode, TlaContext, Translation } from "./context.js";
import { isAlias, printCall, printExpr } from "./expressions/expr.js";
import { printNegation } from "./expressions/ops.js";
import { keysBound, keysImplied } from "./known-keys.js";
import { costlyVariables } from "./repeated-work.js";
import { atom, bound, bullets, conditional, filled, letIn, LEVEL, prefix } from "./syntax.js";
import { quantified, relation, set, type TlaTerm } from "./syntax.js";
import { fieldOf, plainYields, soleField, type StepsOf } from "./yields.js";

export function generatorName(model: Translation, name: string, mode: Mode): string {
  const own = lookUp(model.names.operators, name);
  return mode === "init" && model.generatorModes.get(name)?.has("next")
    ? model.names.derived(`init ${name}`, `${own}Initially`)
    : own;
}

/**
 * The calls that TLC reaches from the top of a rule without passing a conjunction. It would name
 * their steps after the operator that is called, and not after the rule.
 */
function exposedCalls(steps: StepsExpr): StepsExpr[] {
  if (steps.kind === "choice") return steps.options.flatMap(exposedCalls);
  if (steps.kind === "each" || steps.kind === "let") return exposedCalls(steps.body);
  return steps.kind === "call" ? [steps] : [];
}

/** A `throw` among steps may have no source position. The condition that leads to it has one. */
function withThrowSpans(steps: StepsExpr, outer?: Span): StepsExpr {
  if (steps.kind === "fail") return Object.assign({ span: outer }, steps);
  const span = steps.kind === "if" ? steps.condition.span : outer;
  return mapSteps(
    steps,
    (expr) => expr,
    (child) => withThrowSpans(child, span),
  );
}

class ActionPrinter {
  constructor(
    private readonly mode: Mode,
    private readonly costly: ReadonlySet<Variable>,
    private readonly exposed: ReadonlySet<StepsExpr>,
  ) {}

  term(steps: StepsExpr, context: TlaContext): TlaTerm {
    const terms = this.conjuncts(steps, context);
    return terms.length === 1 ? terms[0] : bullets("/\\", terms);
  }

  private conjuncts(steps: StepsExpr, context: TlaContext): TlaTerm[] {
    const { model } = context;
    // Unless it mentions the variables, TLC treats an action that yields nothing as a constant.
    const anyState = atom(this.mode === "next" ? "UNCHANGED vars" : "vars = vars");
    switch (steps.kind) {
      case "yield":
        return this.assignments(steps.state, context);
      case "choice": {
        const options = steps.options.map((option) => this.term(option, context));
        return options.length === 0 ? [atom("FALSE"), anyState] : [bullets("\\/", options)];
      }
      case "if":
        return this.branches(steps, context);
      case "each":
        return this.each(steps, context);
      case "let":
        return this.definitions(steps, context);
      case "call": {
        const name = generatorName(model, steps.callee, this.mode);
        const call = printCall(name, steps, context);
        return [this.exposed.has(steps) ? bullets("/\\", [call]) : call];
      }
      case "fail":
        return [printExpr({ ...steps, type: BOOL }, context), anyState];
    }
  }

  private branches(steps: StepsOf<"if">, context: TlaContext): TlaTerm[] {
    const after = (condition: Expr): TlaContext => context.knowing(keysImplied(condition));
    if (yieldsNothing(steps.else)) {
      const guards = operandsOf("and", steps.condition).map((guard) => {
        const term = printExpr(guard, context);
        return context.model.evaluation.needsForcing(guard)
          ? relation(term, "=", atom("TRUE"))
          : term;
      });
      return [...guards, ...this.conjuncts(steps.then, after(steps.condition))];
    }
    if (yieldsNothing(steps.then))
      return [printNegation(steps.condition, context), ...this.conjuncts(steps.else, context)];
    const arms: [TlaTerm, TlaTerm][] = [];
    let rest: StepsExpr = steps;
    while (rest.kind === "if" && ![rest.then, rest.else].some(yieldsNothing)) {
      arms.push([printExpr(rest.condition, context), this.term(rest.then, after(rest.condition))]);
      rest = rest.else;
    }
    return [conditional(arms, this.term(rest, context))];
  }

  private each(first: StepsOf<"each">, context: TlaContext): TlaTerm[] {
    const field = soleField(first);
    if (field !== null && first.body.kind === "yield")
      return this.assignments(first.body.state, context, {
        field,
        domain: printExpr(first.domain, context),
      });
    // Loops share one quantifier as long as no domain depends on an earlier variable.
    const variables: Variable[] = [];
    const bounds: Doc[] = [];
    let steps: StepsExpr = first;
    for (; steps.kind === "each"; steps = steps.body) {
      const free = freeVariables(steps.domain);
      if (variables.some((variable) => free.has(variable)) || soleField(steps) !== null) break;
      // A later domain may be undefined where an earlier one is empty, and TLC evaluates them all.
      if (variables.length > 0 && !context.model.evaluation.isTotal(steps.domain)) break;
      const domain = printExpr(steps.domain, context);
      const [name, inner] = context.bind(steps.variable);
      variables.push(steps.variable);
      bounds.push(bound(name, domain));
      context = inner.knowing(keysBound(steps.variable, steps.domain));
    }
    return [quantified("\\E", group(align(commas(bounds))), this.term(steps, context))];
  }

  private definitions(steps: StepsExpr, context: TlaContext): TlaTerm[] {
    const definitions: [string, TlaTerm][] = [];
    for (; steps.kind === "let"; steps = steps.body) {
      const value = printExpr(steps.value, context);
      if (isAlias(steps.variable, steps.value)) {
        context = context.alias(steps.variable, value);
        continue;
      }
      const [name, inner] = context.bind(steps.variable);
      context = inner;
      if (this.costly.has(steps.variable)) {
        const once = quantified("\\E", bound(name, set([value])), this.term(steps.body, context));
        return [letIn(definitions, once)];
      }
      definitions.push([name, value]);
    }
    return definitions.length === 0
      ? this.conjuncts(steps, context)
      : [letIn(definitions, this.term(steps, context))];
  }

  private assignments(
    state: Expr,
    context: TlaContext,
    chosen?: { field: string; domain: TlaTerm },
  ): TlaTerm[] {
    const { ir, names, stateUse } = context.model;
    const terms: TlaTerm[] = [];
    const unchanged: string[] = [];
    for (const { name, type } of ir.state.fields) {
      const variable = lookUp(names.variables, name);
      const target = atom(this.mode === "next" ? `${variable}'` : variable);
      const value = fieldOf(state, name, type);
      if (name === chosen?.field) terms.push(relation(target, "\\in", chosen.domain));
      else if (value.kind === "field" && value.name === name && stateUse.isState(value.base))
        unchanged.push(variable);
      else terms.push(relation(target, "=", printExpr(value, context)));
    }
    if (unchanged.length === 0) return terms;
    const kept = unchanged.length === 1 ? atom(unchanged[0]) : filled("<<", unchanged, ">>");
    return [...terms, prefix("UNCHANGED ", terms.length === 0 ? atom("vars") : kept, LEVEL.not)];
  }
}

/** `role` is "rule" for a rule's own body, and else the mode of `init` or of a generator. */
export function printAction(body: StepsExpr, role: Mode | "rule", context: TlaContext): TlaTerm {
  const steps = withThrowSpans(plainYields(body, (expr) => context.model.stateUse.isState(expr)));
  const exposed = new Set(role === "rule" ? exposedCalls(steps) : []);
  const mode = role === "rule" ? "next" : role;
  return new ActionPrinter(mode, costlyVariables(steps), exposed).term(steps, context);
}
