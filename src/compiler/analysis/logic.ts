/** Builds conditions in the IR, and folds away what is plain. */
import type { Expr, Op, Variable } from "../ir/expr.js";
import { BOOL, type Type } from "../ir/types.js";

export const truth = (value: boolean): Expr => ({ kind: "literal", value, type: BOOL });
export const op = (name: Op, type: Type, ...args: Expr[]): Expr => ({
  kind: "op",
  op: name,
  args,
  type,
});
export const use = (variable: Variable): Expr => ({
  kind: "variable",
  variable,
  type: variable.type,
});

export function junction(name: "and" | "or", parts: readonly Expr[]): Expr {
  const neutral = name === "and";
  const args = parts.filter((part) => part.kind !== "literal" || part.value !== neutral);
  if (args.some((part) => part.kind === "literal")) return truth(!neutral);
  return args.length > 1 ? op(name, BOOL, ...args) : (args[0] ?? truth(neutral));
}

export const isTrue = (expr: Expr): boolean => expr.kind === "literal" && expr.value === true;

export function forAll(variable: Variable, domain: Expr, body: Expr): Expr {
  return isTrue(body) ? body : { kind: "bind", binder: "all", variable, domain, body, type: BOOL };
}
