/** A quick test, by syntax alone, for the terms that must not be discarded without a thought. */
import { bool, fail, isTrue, or } from "../../../ir/build.js";
import { afterChecks } from "../../../ir/checks.js";
import type { Expr, ExprOf } from "../../../ir/expr.js";
import { failsAtRunTime, isShortCircuit, preconditionOf } from "../../../ir/operations.js";
import { BOOL } from "../../../ir/types.js";
import { children } from "../../../ir/walk.js";

/** Where the operation does not throw in JavaScript, which evaluates nothing to narrow a type. */
export const requirementOf = (expr: ExprOf<"op">): Expr =>
  failsAtRunTime(expr.op) ? preconditionOf(expr) : bool(true);

const known = new WeakMap<Expr, boolean>();

/** If this is false, `expr` surely has a value. Any call counts as one that may throw. */
export function mayThrow(expr: Expr): boolean {
  const found =
    known.get(expr) ??
    (["fail", "cast", "call"].includes(expr.kind) ||
      (expr.kind === "op" && !isTrue(requirementOf(expr))) ||
      children(expr).some(mayThrow));
  known.set(expr, found);
  return found;
}

/** The children that are evaluated whenever `expr` is. */
export function eagerChildren(expr: Expr): Expr[] {
  if (expr.kind === "fold") return [expr.domain, expr.initial];
  const isLazy =
    expr.kind === "if" || expr.kind === "bind" || (expr.kind === "op" && isShortCircuit(expr.op));
  return children(expr).slice(0, isLazy ? 1 : undefined);
}

/** Whether `part` itself stands near the top of `whole`, where it is always evaluated. */
export function isOperandOf(part: Expr, whole: Expr, depth = 4): boolean {
  return (
    part === whole ||
    (depth > 0 && eagerChildren(whole).some((child) => isOperandOf(part, child, depth - 1)))
  );
}

/** `value`, in the place of `dropped`, which must still be evaluated if it may throw. */
export const insteadOf = (dropped: Expr, value: Expr): Expr =>
  afterChecks([dropped].filter(mayThrow), value);

/**
 * `value`, which is right only where `condition` holds, as the types say that it does. They can be
 * wrong: TypeScript keeps a narrowing across a call, and lets any number pass for an enum's.
 */
export function trusting(condition: Expr, value: Expr): Expr {
  const broken = fail("a value is not of the type that TypeScript gives it here", BOOL);
  return afterChecks([or(condition, broken)].filter(mayThrow), value);
}
