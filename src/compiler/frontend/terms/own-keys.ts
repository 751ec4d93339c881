/**
 * Tracks the own keys of records that are written as literals. A spread can tell an absent field
 * from an undefined one, although the IR cannot.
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
