/**
 * Well-definedness conditions: for an expression or a generator, a formula under which it does not
 * throw. Each is sufficient, and nearly all are also necessary.
 */
import {
  bool,
  call,
  forAll,
  isTrue,
  isVariant,
  ite,
  item,
  junction,
  op,
  tupleOf,
  use,
  withLet,
} from "../ir/build.js";
import { functionGroups } from "../ir/cycles.js";
import type { Expr, ExprOf, Variable } from "../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../ir/model.js";
import { preconditionOf, shortCircuitOf } from "../ir/operations.js";
import type { StepsExpr } from "../ir/steps.js";
import { BOOL, sameType } from "../ir/types.js";
import { children, freeVariables } from "../ir/walk.js";
import { isAllowed } from "./casts.js";

const all = (...parts: Expr[]): Expr => junction("and", parts);
const letIfUsed = (variable: Variable, value: Expr, body: Expr): Expr =>
  freeVariables(body).has(variable) ? withLet(variable, value, body) : body;

/** The condition that the base, if it is a union, is a variant that has the field. */
function hasField({ base, name, type }: ExprOf<"field">): Expr {
  const variants = base.type.kind === "union" ? base.type.variants : [];
  const owners = variants.filter(({ fields }) =>
    fields.some((field) => field.name === name && sameType(field.type, type)),
  );
  if (owners.length === variants.length) return bool(true);
  return junction(
    "or",
    owners.map(({ tag }) => isVariant(base, tag)),
  );
}

/** Builds the condition from those of the parts, in the order in which they are evaluated. */
export abstract class Conditions {
  /** The condition of the callee's body, for these arguments. */
  protected abstract ofCallee(callee: string, args: readonly Expr[]): Expr;

  /** The condition of `expr` itself, whose parts are defined and which needs `precondition`. */
  protected required(_expr: Expr, precondition: Expr): Expr {
    return precondition;
  }

  of(expr: Expr): Expr {
    const parts = (): Expr[] => children(expr).map((child) => this.of(child));
    switch (expr.kind) {
      case "fail":
        return bool(false);
      case "call":
        return this.ofCall(expr);
      case "cast":
        return all(...parts(), this.required(expr, isAllowed(expr.value, expr.allowed)));
      case "field":
        return all(...parts(), this.required(expr, hasField(expr)));
      case "if":
        return this.ofBranches(expr.condition, this.of(expr.then), this.of(expr.else));
      case "let":
        return all(this.of(expr.value), letIfUsed(expr.variable, expr.value, this.of(expr.body)));
      case "bind":
        return all(this.of(expr.domain), forAll(expr.variable, expr.domain, this.of(expr.body)));
      case "fold":
        return all(this.of(expr.domain), this.of(expr.initial), this.ofFold(expr));
      case "op": {
        const lazy = shortCircuitOf(expr);
        if (!lazy) return all(...parts(), this.required(expr, preconditionOf(expr)));
        const { first, test, when } = lazy;
        const rest = this.of(lazy.rest);
        if (test !== first)
          return when
            ? this.ofBranches(test, rest, bool(true))
            : this.ofBranches(test, bool(true), rest);
        // The condition of a connective is written as a connective too.
        const isSkipped = when ? op("not", BOOL, first) : first;
        return all(this.of(first), isTrue(rest) ? rest : junction("or", [isSkipped, rest]));
      }
      case "literal":
      case "variable":
      case "parameter":
      case "collection":
      case "record":
      case "update":
      case "variant":
      case "isVariant":
      case "item":
        return all(...parts());
    }
  }

  ofSteps(steps: StepsExpr): Expr {
    switch (steps.kind) {
      case "yield":
        return this.of(steps.state);
      case "choice":
        return all(...steps.options.map((option) => this.ofSteps(option)));
      case "if":
        return this.ofBranches(steps.condition, this.ofSteps(steps.then), this.ofSteps(steps.else));
      case "each":
        return all(
          this.of(steps.domain),
          forAll(steps.variable, steps.domain, this.ofSteps(steps.body)),
        );
      case "let":
        return all(
          this.of(steps.value),
          letIfUsed(steps.variable, steps.value, this.ofSteps(steps.body)),
        );
      case "call":
        return this.ofCall(steps);
      case "fail":
        return bool(false);
    }
  }

  private ofBranches(condition: Expr, then: Expr, otherwise: Expr): Expr {
    // Isabelle needs an `if` to see that a recursive call in a branch is not always made.
    const chosen = isTrue(then) && isTrue(otherwise) ? then : ite(condition, then, otherwise);
    return all(this.of(condition), chosen);
  }

  private ofCall({ callee, args }: Pick<ExprOf<"call">, "callee" | "args">): Expr {
    return all(...args.map((arg) => this.of(arg)), this.ofCallee(callee, args));
  }

  /** If the body's condition depends on the accumulator, the two are folded together as a pair. */
  protected ofFold({ accumulator, variable, domain, initial, body }: ExprOf<"fold">): Expr {
    const needed = this.of(body);
    if (!freeVariables(needed).has(accumulator)) return forAll(variable, domain, needed);
    const start = tupleOf([initial, bool(true)]);
    const { type } = start;
    const soFar: Variable = { name: "soFar", type };
    const next = tupleOf([body, all(item(use(soFar), 1), needed)]);
    const step = withLet(accumulator, item(use(soFar), 0), next);
    return item(
      { kind: "fold", accumulator: soFar, variable, domain, type, initial: start, body: step },
      1,
    );
  }
}

export class Definedness extends Conditions {
  /** One function for each definition that may throw: its well-definedness condition. */
  readonly functions: FunctionDef[] = [];
  private readonly names = new Map<string, string>();

  /** `nameFor` gives a callee's condition a name that no function of the model has. */
  constructor(ir: ModelIR, nameFor: (callee: string) => string) {
    super();
    const define = (callee: FunctionDef | GeneratorDef, condition: () => Expr): void => {
      const { name, parameters, span } = callee;
      const recursive = "recursive" in callee && callee.recursive;
      const body = condition();
      if (isTrue(body) && !recursive) return;
      const own = this.names.get(name) ?? nameFor(name);
      this.names.set(name, own);
      this.functions.push({ name: own, span, parameters, returns: BOOL, body, recursive });
    };
    for (const group of functionGroups(ir.functions)) {
      // A recursive function's condition is recursive too, and undefined if the function diverges.
      for (const { name, recursive } of group) if (recursive) this.names.set(name, nameFor(name));
      for (const callee of group) define(callee, () => this.of(callee.body));
    }
    for (const callee of ir.generators) define(callee, () => this.ofSteps(callee.body));
  }

  protected ofCallee(callee: string, args: readonly Expr[]): Expr {
    const name = this.names.get(callee);
    return name ? call(name, args, BOOL) : bool(true);
  }
}
