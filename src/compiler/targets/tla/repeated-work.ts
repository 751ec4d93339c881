/**
 * Finds the values that must be bound once, because TLC would evaluate them too often. It evaluates
 * a LET of an action anew at each use, and under ENABLED every LET and argument. That takes
 * exponential time on a chain in which each value uses the previous one twice.
 */
import type { Expr, Variable } from "../../ir/expr.js";
import type { StepsExpr } from "../../ir/steps.js";
import { children, mapSteps } from "../../ir/walk.js";

const MAX_REPEATS = 8;

class Counter {
  readonly costly = new Set<Variable>();
  private readonly uses = new Map<Variable, number>();

  /** How often the value of a `let` is evaluated, once its body has been counted. */
  private repeats(variable: Variable): number {
    const uses = this.uses.get(variable) ?? 0;
    if (uses <= MAX_REPEATS) return uses;
    this.costly.add(variable);
    return 1;
  }

  expr(expr: Expr, times: number): Expr {
    if (expr.kind === "variable")
      this.uses.set(expr.variable, (this.uses.get(expr.variable) ?? 0) + times);
    else if (expr.kind === "let") {
      this.expr(expr.body, times);
      this.expr(expr.value, this.repeats(expr.variable));
    } else for (const child of children(expr)) this.expr(child, times);
    return expr;
  }

  steps(steps: StepsExpr): StepsExpr {
    if (steps.kind !== "let")
      return mapSteps(
        steps,
        (expr) => this.expr(expr, 1),
        (child) => this.steps(child),
      );
    this.steps(steps.body);
    this.expr(steps.value, this.repeats(steps.variable));
    return steps;
  }
}

export function costlyInSteps(steps: StepsExpr): ReadonlySet<Variable> {
  const counter = new Counter();
  counter.steps(steps);
  return counter.costly;
}

export function costlyInExpr(expr: Expr): ReadonlySet<Variable> {
  const counter = new Counter();
  counter.expr(expr, 1);
  return counter.costly;
}

/** Whether an argument stays cheap however deep a recursion passes it on, as `n - 1` does. */
export function isCheapToRepeat(expr: Expr): boolean {
  if (expr.kind === "call" || expr.kind === "bind" || expr.kind === "fold") return false;
  if (expr.kind === "op" && expr.op !== "add" && expr.op !== "sub") return false;
  const parts = children(expr).filter(({ kind }) => kind !== "literal" && kind !== "parameter");
  return parts.length <= 1 && parts.every(isCheapToRepeat);
}
