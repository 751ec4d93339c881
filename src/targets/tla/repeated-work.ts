import type { Expr, Variable } from "../../ir/expr.js";
import type { Steps } from "../../ir/steps.js";
import { mapSteps, visitExpr } from "../../ir/walk.js";

/**
 * How often TLC would evaluate each `let` of an action, which doubles along a chain of them that
 * each use the last twice. One that exceeds `limit` is taken to be evaluated once after all.
 */
export function evaluationCounts(body: Steps, limit: number): Map<Variable, number> {
  const counts = new Map<Variable, number>();
  const count = (expr: Expr, times: number): Expr => {
    visitExpr(expr, (node) => {
      if (node.kind === "variable")
        counts.set(node.variable, (counts.get(node.variable) ?? 0) + times);
    });
    return expr;
  };
  const visit = (steps: Steps): Steps => {
    if (steps.kind !== "let") return mapSteps(steps, (expr) => count(expr, 1), visit);
    visit(steps.body);
    const times = counts.get(steps.variable) ?? 0;
    count(steps.value, times > limit ? 1 : times);
    return steps;
  };
  visit(body);
  return counts;
}
