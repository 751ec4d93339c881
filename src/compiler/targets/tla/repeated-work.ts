/**
 * Finds the values that must be bound once, because TLC would evaluate them too often. It evaluates
 * a LET of an action anew at each use, and under ENABLED every LET and argument. That takes
 * exponential time on a chain in which each value uses the previous one twice.
 */
import type { Definition } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { StepsExpr } from "../../ir/steps.js";
import { children, mapSteps } from "../../ir/walk.js";

const MAX_REPEATS = 8;

/** The variables of the `let`s in `root` whose values would be evaluated too often. */
export function costlyVariables(root: StepsExpr): ReadonlySet<Variable> {
  const costly = new Set<Variable>();
  const uses = new Map<Variable, number>();
  /** Counts the uses in the value of a `let`, once its body has been counted. */
  const countValue = ({ variable, value }: Definition): void => {
    const repeats = uses.get(variable) ?? 0;
    if (repeats > MAX_REPEATS) costly.add(variable);
    count(value, repeats > MAX_REPEATS ? 1 : repeats);
  };
  const count = (expr: Expr, times = 1): Expr => {
    if (expr.kind === "variable") uses.set(expr.variable, (uses.get(expr.variable) ?? 0) + times);
    else if (expr.kind === "let") {
      count(expr.body, times);
      countValue(expr);
    } else for (const child of children(expr)) count(child, times);
    return expr;
  };
  const countSteps = (steps: StepsExpr): StepsExpr => {
    if (steps.kind !== "let") return mapSteps(steps, count, countSteps);
    countSteps(steps.body);
    countValue(steps);
    return steps;
  };
  countSteps(root);
  return costly;
}

/** Whether an argument stays cheap however deep a recursion passes it on, as `n - 1` does. */
export function isCheapToRepeat(expr: Expr): boolean {
  if (expr.kind === "call" || expr.kind === "bind" || expr.kind === "fold") return false;
  if (expr.kind === "op" && expr.op !== "add" && expr.op !== "sub") return false;
  const parts = children(expr).filter(({ kind }) => kind !== "literal" && kind !== "parameter");
  return parts.length <= 1 && parts.every(isCheapToRepeat);
}
