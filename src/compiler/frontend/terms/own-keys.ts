/**
 * The IR cannot tell a field that is undefined from one that is left out, but a spread can. For a
 * record that is written out, this knows which fields JavaScript gives it.
 */
import type { Expr, Variable } from "../../ir/expr.js";

const known = new WeakMap<Expr | Variable, readonly string[]>();

export function ownKeysOf(expr: Expr): readonly string[] | undefined {
  return known.get(expr) ?? (expr.kind === "variable" ? known.get(expr.variable) : undefined);
}

export function withOwnKeys<T extends Expr | Variable>(
  owner: T,
  keys: readonly string[] | undefined,
): T {
  if (keys) known.set(owner, keys);
  return owner;
}
