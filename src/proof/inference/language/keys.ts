/** A key for each expression, which is the same for those that differ only in the names of bound variables. */
import { getOrInsert } from "../../../support/maps.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";

const keys = new WeakMap<Expr, string>();

/** Keys also order the literals and quantifiers of a lemma. */
function labelOf(expr: Expr): string {
  switch (expr.kind) {
    case "literal":
      return JSON.stringify(expr.value);
    case "op":
      return expr.op;
    case "call":
      return `call ${expr.callee}`;
    case "bind":
      return expr.binder;
    case "item":
      return `item ${expr.index}`;
    case "update":
      return `update ${expr.fields.map(({ name }) => name)}`;
    default:
      return `${expr.kind} ${"tag" in expr ? expr.tag : "name" in expr ? expr.name : ""}`;
  }
}

function keyWithin(expr: Expr, bound: readonly Variable[]): string {
  if (expr.kind === "variable")
    return bound.includes(expr.variable) ? `#${bound.indexOf(expr.variable)}` : expr.variable.name;
  const inner = "variable" in expr ? [...bound, expr.variable] : bound;
  const parts = children(expr).map((part) =>
    inner.length > 0 ? keyWithin(part, inner) : keyOf(part),
  );
  return `${labelOf(expr)}(${parts.join()})`;
}

/** Free variables count by their names. */
export const keyOf = (expr: Expr): string => getOrInsert(keys, expr, () => keyWithin(expr, []));
