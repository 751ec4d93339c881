/** A generator's body as an action, or as an initial predicate. */
import type { Expr, Variable } from "../../ir/expr.js";
import { type Steps, yieldsNothing } from "../../ir/steps.js";
import { freeVariables, visitExpr } from "../../ir/walk.js";
import type { Context, Mode, Translation } from "./context.js";
import { failure, isAlias, isPath, printCall, printExpr } from "./expr.js";
import { keysBound, keysImplied } from "./known-keys.js";
import { lookUp } from "./names.js";
import { operandsOf, printNegation } from "./ops.js";
import { atom, bound, bullets, conditional, filled, LEVEL, letIn, prefix } from "./syntax.js";
import { quantified, relation, set, type Term } from "./syntax.js";
import { evaluationCounts } from "./repeated-work.js";

type StepsOf<Kind extends Steps["kind"]> = Extract<Steps, { kind: Kind }>;

/** TLC evaluates an action's LET anew at each use. Above this many, `\E` binds the value once. */
const MAX_REPEATS = 8;

export function generatorName(model: Translation, name: string, mode: Mode): string {
  const own = lookUp(model.names.operators, name);
  return mode === "init" && model.generatorModes.get(name)?.has("next")
    ? model.names.derived(`init ${name}`, `${own}Initially`)
    : own;
}

const conjunction = (terms: readonly Term[]): Term =>
  terms.length === 1 ? terms[0] : bullets("/\\", terms);

function fieldOf(state: Expr, name: string, type: Expr["type"]): Expr {
  if (state.kind !== "record" && state.kind !== "update")
    return { kind: "field", base: state, name, type };
  const given = state.fields.find((field) => field.name === name)?.value;
  return given ?? fieldOf(state.kind === "update" ? state.base : state, name, type);
}

/** What a chain of updates starts from, unless that is a record written out. */
function baseOf(state: Expr): Expr | null {
  if (state.kind === "update") return baseOf(state.base);
  return state.kind === "record" ? null : state;
}

const withBase = (state: Expr, base: Expr): Expr =>
  state.kind === "update" ? { ...state, base: withBase(state.base, base) } : base;

/** Steps that mean the same as yielding `state`, if its fields cannot be read off as it stands. */
function unfoldYield(state: Expr): Steps | null {
  const yielding = (value: Expr): Steps => ({ kind: "yield", state: value });
  if (state.kind === "fail") return state;
  if (state.kind === "let") return { ...state, body: yielding(state.body) };
  if (state.kind === "if")
    return { ...state, then: yielding(state.then), else: yielding(state.else) };
  const base = baseOf(state);
  if (base === null || isPath(base)) return null;
  const variable: Variable = { name: "new", type: state.type };
  const body = yielding(withBase(state, { kind: "variable", variable, type: state.type }));
  return { kind: "let", variable, value: base, body };
}

/** The field that `variable` is the whole of, if the yield uses it nowhere else. */
function soleField({ variable, body }: StepsOf<"each">): string | null {
  if (body.kind !== "yield" || unfoldYield(body.state)) return null;
  if (body.state.kind !== "record" && body.state.kind !== "update") return null;
  let uses = 0;
  visitExpr(
    body.state,
    (node) => void (node.kind === "variable" && node.variable === variable && uses++),
  );
  const field = body.state.fields.find(
    ({ value }) => value.kind === "variable" && freeVariables(value).has(variable),
  );
  return uses === 1 && field ? field.name : null;
}

class ActionPrinter {
  private readonly counts: ReadonlyMap<Variable, number>;

  constructor(
    private readonly mode: Mode,
    private readonly body: Steps,
  ) {
    this.counts = evaluationCounts(body, MAX_REPEATS);
  }

  print(context: Context): Term {
    return this.term(this.body, context);
  }

  private term(steps: Steps, context: Context): Term {
    const terms = this.conjuncts(steps, context);
    // TLC names a step after the last operator that it meets outside a conjunction.
    return steps.kind === "call" ? bullets("/\\", terms) : conjunction(terms);
  }

  private conjuncts(steps: Steps, context: Context): Term[] {
    const { model } = context;
    // Without the variables TLC would take an action that yields nothing for a constant.
    const rest = this.mode === "next" ? [atom("UNCHANGED vars")] : [atom("vars = vars")];
    switch (steps.kind) {
      case "yield": {
        const unfolded = unfoldYield(steps.state);
        return unfolded
          ? this.conjuncts(unfolded, context)
          : this.assignments(steps.state, context);
      }
      case "choice":
        if (steps.options.length === 0) return [atom("FALSE"), ...rest];
        return [
          bullets(
            "\\/",
            steps.options.map((option) => this.term(option, context)),
          ),
        ];
      case "if":
        return this.branches(steps, context);
      case "each":
        return this.each(steps, context);
      case "let":
        return this.definitions(steps, context);
      case "call": {
        const name = generatorName(model, steps.callee, this.mode);
        return [printCall(name, model.stateUse.writtenArguments(steps), context)];
      }
      case "fail":
        return [failure(steps.message, model), ...rest];
    }
  }

  private branches(steps: StepsOf<"if">, context: Context): Term[] {
    const inner = context.knowing(keysImplied(steps.condition));
    if (yieldsNothing(steps.else)) {
      const guards = operandsOf("and", steps.condition).map((guard) => {
        const term = printExpr(guard, context);
        return context.model.evaluation.needsForcing(guard)
          ? relation(term, "=", atom("TRUE"))
          : term;
      });
      return [...guards, ...this.conjuncts(steps.then, inner)];
    }
    if (yieldsNothing(steps.then))
      return [printNegation(steps.condition, context), ...this.conjuncts(steps.else, context)];
    const arms: [Term, Term][] = [];
    let rest: Steps = steps;
    for (
      ;
      rest.kind === "if" && !yieldsNothing(rest.else) && !yieldsNothing(rest.then);
      rest = rest.else
    ) {
      const then = this.term(rest.then, context.knowing(keysImplied(rest.condition)));
      arms.push([printExpr(rest.condition, context), then]);
    }
    return [conditional(arms, this.term(rest, context))];
  }

  private each(steps: StepsOf<"each">, context: Context): Term[] {
    const domain = printExpr(steps.domain, context);
    const field = soleField(steps);
    if (field !== null && steps.body.kind === "yield")
      return this.assignments(steps.body.state, context, { field, domain });
    const [name, inner] = context.bind(steps.variable);
    const body = this.term(steps.body, inner.knowing(keysBound(steps.variable, steps.domain)));
    return [quantified("\\E", bound(name, domain), body)];
  }

  private definitions(steps: Steps, context: Context): Term[] {
    const definitions: [string, Term][] = [];
    for (; steps.kind === "let"; steps = steps.body) {
      const value = printExpr(steps.value, context);
      if (isAlias(steps.variable, steps.value)) {
        context = context.alias(steps.variable, value);
        continue;
      }
      const [name, inner] = context.bind(steps.variable);
      context = inner;
      if ((this.counts.get(steps.variable) ?? 0) > MAX_REPEATS) {
        const once = quantified("\\E", bound(name, set([value])), this.term(steps.body, context));
        return [letIn(definitions, once)];
      }
      definitions.push([name, value]);
    }
    return definitions.length === 0 && steps.kind !== "call"
      ? this.conjuncts(steps, context)
      : [letIn(definitions, this.term(steps, context))];
  }

  private assignments(
    state: Expr,
    context: Context,
    chosen?: { field: string; domain: Term },
  ): Term[] {
    const { ir, names, stateUse } = context.model;
    const terms: Term[] = [];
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

export function printAction(body: Steps, mode: Mode, context: Context): Term {
  return new ActionPrinter(mode, body).print(context);
}
