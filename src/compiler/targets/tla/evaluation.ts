/**
 * Predicts whether TLC can fail on an expression, and whether it would treat the expression as a
 * choice within an action, so that the printer can pick a form that keeps the model's meaning.
 */
import type { Expr, Op } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import { failsAtRunTime } from "../../ir/operations.js";
import { children } from "../../ir/walk.js";

/** The tests that TLC evaluates as a whole, even in a temporal formula. */
export const OPAQUE_OPS: ReadonlySet<Op> = new Set<Op>([
  ...(["eq", "ne", "lt", "le", "gt", "ge"] as const),
  ...(["isNull", "isEmpty", "has", "isSubset", "get"] as const),
]);

/** The tests that TLC evaluates as a whole in an action. Others may print with a connective. */
const ATOMIC: ReadonlySet<Op> = new Set<Op>([
  ...OPAQUE_OPS,
  ...(["not", "at", "only", "textLess", "startsWith", "endsWith"] as const),
]);

/** How a condition behaves as a conjunct of an action, from best to worst. */
const PLAIN = 0;
const BRANCHES = 1;
const UNSAFE = 2;

export class Evaluation {
  private readonly totalFunctions = new Set<string>();
  private readonly guardKinds = new Map<string, number>();

  constructor(functions: readonly FunctionDef[]) {
    for (const { name, body } of functions) {
      if (this.isTotal(body)) this.totalFunctions.add(name);
      if (body.type.kind === "bool") this.guardKinds.set(name, this.guardKind(body));
    }
  }

  /** Whether `expr` is defined in every context. */
  isTotal(expr: Expr): boolean {
    if (expr.kind === "fail" || expr.kind === "cast") return false;
    if (expr.kind === "op" && failsAtRunTime(expr.op)) return false;
    if (expr.kind === "field" && expr.base.type.kind === "union") return false;
    if (expr.kind === "call" && !this.totalFunctions.has(expr.callee)) return false;
    return children(expr).every((child) => this.isTotal(child));
  }

  /**
   * In an action TLC treats each `\/` and `\E` as a choice, even inside an operator, and tries
   * every branch. So it evaluates what an earlier disjunct was meant to guard, and under `\A` it
   * tries every combination. Such a condition must be turned into a value, by `= TRUE`.
   */
  needsForcing(guard: Expr): boolean {
    return this.guardKind(guard) === UNSAFE;
  }

  private guardKind(expr: Expr): number {
    const worst = (parts: readonly Expr[]): number =>
      Math.max(PLAIN, ...parts.map((part) => this.guardKind(part)));
    const choice = (kind: number, guarded: readonly Expr[]): number =>
      guarded.every((part) => this.isTotal(part)) ? Math.max(BRANCHES, kind) : UNSAFE;
    switch (expr.kind) {
      case "variable":
        // TLC substitutes the variable's definition, which may be anything.
        return UNSAFE;
      case "call": {
        const kind = this.guardKinds.get(expr.callee) ?? UNSAFE;
        // Arguments are evaluated lazily, so possibly inside a branch that was meant to be guarded.
        return kind === BRANCHES ? choice(kind, expr.args) : kind;
      }
      case "if":
        return worst([expr.then, expr.else]);
      case "let": {
        const kind = this.guardKind(expr.body);
        return kind === PLAIN ? PLAIN : choice(kind, [expr.value]);
      }
      case "bind":
        if (expr.binder === "any") return choice(this.guardKind(expr.body), [expr.body]);
        return this.guardKind(expr.body) === PLAIN ? PLAIN : UNSAFE;
      case "op":
        if (expr.op === "or") return choice(worst(expr.args), expr.args.slice(1));
        if (expr.op === "and") return worst(expr.args);
        return ATOMIC.has(expr.op) ? PLAIN : UNSAFE;
      case "fold":
      case "cast":
        return UNSAFE;
      case "literal":
      case "parameter":
      case "collection":
      case "record":
      case "update":
      case "variant":
      case "isVariant":
      case "field":
      case "item":
      case "fail":
        return PLAIN;
    }
  }
}
