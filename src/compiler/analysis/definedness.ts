/** Conditions under which a model does not throw. Each is enough, and nearly all are also needed. */
import { bool, forAll, isTrue, junction, op, use } from "../ir/build.js";
import { functionGroups } from "../ir/cycles.js";
import type { Expr, ExprOf, Variable } from "../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../ir/model.js";
import type { Steps } from "../ir/steps.js";
import { BOOL, sameType, type Type, type Variant } from "../ir/types.js";
import { children, freeVariables } from "../ir/walk.js";
import { isAllowed } from "./casts.js";
import { isVariantThat, preconditionOf } from "./partial.js";

const all = (...parts: Expr[]): Expr => junction("and", parts);
const not = (expr: Expr): Expr => op("not", BOOL, expr);
const unless = (excuse: Expr, needed: Expr): Expr =>
  isTrue(needed) ? needed : junction("or", [excuse, needed]);

function withLet(variable: Variable, value: Expr, body: Expr): Expr {
  return freeVariables(body).has(variable)
    ? { kind: "let", variable, value, body, type: BOOL }
    : body;
}

export class Definedness {
  /** For each function or generator that may throw, a function that says where it does not. */
  readonly functions: FunctionDef[] = [];
  private readonly names = new Map<string, string>();

  /** `nameFor` gives a callee's condition a name that no function of the model has. */
  constructor(ir: ModelIR, nameFor: (callee: string) => string) {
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
      // The condition of a recursive function calls itself, and so has no value if that never ends.
      for (const { name, recursive } of group) if (recursive) this.names.set(name, nameFor(name));
      for (const callee of group) define(callee, () => this.of(callee.body));
    }
    for (const callee of ir.generators) define(callee, () => this.ofSteps(callee.body));
  }

  of(expr: Expr): Expr {
    const parts = (): Expr[] => children(expr).map((child) => this.of(child));
    switch (expr.kind) {
      case "fail":
        return bool(false);
      case "call":
        return this.ofCall(expr);
      case "cast":
        return all(...parts(), isAllowed(expr.value, expr.allowed));
      case "field": {
        const has = ({ fields }: Variant): boolean =>
          fields.some(({ name, type }) => name === expr.name && sameType(type, expr.type));
        return all(...parts(), isVariantThat(expr.base, has));
      }
      case "if":
        return this.ofBranches(expr.condition, this.of(expr.then), this.of(expr.else));
      case "let":
        return all(this.of(expr.value), withLet(expr.variable, expr.value, this.of(expr.body)));
      case "bind":
        return all(this.of(expr.domain), forAll(expr.variable, expr.domain, this.of(expr.body)));
      case "fold":
        return all(this.of(expr.domain), this.of(expr.initial), this.ofFold(expr));
      case "op": {
        const [first, ...rest] = expr.args;
        if (expr.op === "orElse")
          return this.ofBranches(op("isNull", BOOL, first), this.of(rest[0]), bool(true));
        if (expr.op !== "and" && expr.op !== "or") return all(...parts(), preconditionOf(expr));
        const later = this.of(rest.length > 1 ? { ...expr, args: rest } : rest[0]);
        return all(this.of(first), unless(expr.op === "or" ? first : not(first), later));
      }
      default:
        return all(...parts());
    }
  }

  ofSteps(steps: Steps): Expr {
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
          withLet(steps.variable, steps.value, this.ofSteps(steps.body)),
        );
      case "call":
        return this.ofCall(steps);
      case "fail":
        return bool(false);
    }
  }

  private ofBranches(condition: Expr, then: Expr, otherwise: Expr): Expr {
    // Only `if` tells Isabelle that a recursive call in a branch may be left out.
    const chosen: Expr =
      isTrue(then) && isTrue(otherwise)
        ? then
        : { kind: "if", condition, then, else: otherwise, type: BOOL };
    return all(this.of(condition), chosen);
  }

  private ofCall({ callee, args }: Pick<ExprOf<"call">, "callee" | "args">): Expr {
    const name = this.names.get(callee);
    const own: Expr = name ? { kind: "call", callee: name, args, type: BOOL } : bool(true);
    return all(...args.map((arg) => this.of(arg)), own);
  }

  /** Where the condition depends on the value so far, it is folded along with that. */
  private ofFold({ accumulator, variable, domain, initial, body }: ExprOf<"fold">): Expr {
    const needed = this.of(body);
    if (!freeVariables(needed).has(accumulator)) return forAll(variable, domain, needed);
    const type: Type = { kind: "tuple", items: [accumulator.type, BOOL] };
    const pair = (...items: Expr[]): Expr => ({ kind: "collection", items, type });
    const soFar: Variable = { name: "soFar", type };
    const fine = (base: Expr): Expr => ({ kind: "item", base, index: 1, type: BOOL });
    const value: Expr = { kind: "item", base: use(soFar), index: 0, type: accumulator.type };
    const next = pair(body, all(fine(use(soFar)), needed));
    return fine({
      ...{ kind: "fold", accumulator: soFar, variable, domain, type },
      initial: pair(initial, bool(true)),
      body: { kind: "let", variable: accumulator, value, body: next, type },
    });
  }
}
