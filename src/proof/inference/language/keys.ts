/** A string key for each expression, which is the same for alpha-equivalent ones. */
import { getOrInsert } from "../../../support/maps.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";

const keys = new WeakMap<Expr, string>();

/** The part of a key that stands for the node. Keys also order a lemma's literals and binders. */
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

/** The key of an expression. Free variables are identified by name. */
export const keyOf = (expr: Expr): string => getOrInsert(keys, expr, () => keyWithin(expr, []));
