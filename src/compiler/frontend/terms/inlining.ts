/** Inlines the `let` of an assignment or a temporary, where that makes the IR no larger. */
import { isSimple } from "../../ir/build.js";
import { isUseOf, sizeOf } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { StepsExpr } from "../../ir/steps.js";
import { children, copied, mapSteps } from "../../ir/walk.js";
import { rewritten } from "../../simplifier/peephole.js";
import { reads, readsOfSteps } from "./variables.js";

/** Whether `variable` is used in a loop body, where inlining would recompute its value. */
function isRepeated(variable: Variable, expr: Expr): boolean {
  if (!reads(expr).has(variable)) return false;
  const isLoop = expr.kind === "bind" || expr.kind === "fold";
  if (isLoop && reads(expr.body).has(variable)) return true;
  return children(expr).some((child) => isRepeated(variable, child));
}

const isCheap = (value: Expr): boolean =>
  (isSimple(value) && value.kind !== "fail") ||
  (value.kind === "collection" && value.items.length === 0);

const put = (variable: Variable, value: Expr, body: Expr): Expr =>
  rewritten(body, (node) => (isUseOf(variable, node) ? copied(value) : null));

/** `body` with `value` substituted for `variable`. Null if the `let` should stay. */
export function inlined(variable: Variable, value: Expr, body: Expr): Expr | null {
  if (isCheap(value)) return put(variable, value, body);
  if (isRepeated(variable, body)) return null;
  const result = put(variable, value, body);
  return sizeOf(result) <= sizeOf(value) + sizeOf(body) ? result : null;
}

export function inlinedInSteps(variable: Variable, value: Expr, body: StepsExpr): StepsExpr | null {
  let growth = -sizeOf(value);
  let isInLoop = false;
  const inExpr = (expr: Expr): Expr => {
    const result = put(variable, value, expr);
    isInLoop ||= isRepeated(variable, expr);
    growth += sizeOf(result) - sizeOf(expr);
    return result;
  };
  const inSteps = (steps: StepsExpr): StepsExpr => {
    isInLoop ||= steps.kind === "each" && readsOfSteps(steps.body).has(variable);
    return mapSteps(steps, inExpr, inSteps);
  };
  const result = inSteps(body);
  return isCheap(value) || (!isInLoop && growth <= 0) ? result : null;
}
