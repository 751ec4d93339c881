/** Syntactic equality of expressions, and their size. */
import { isCheck } from "./checks.js";
import type { Expr, Variable } from "./expr.js";
import { sameType } from "./types.js";
import { boundBy, children } from "./walk.js";

/** The data of a node, apart from its kind, type, children and variables. */
export function labelOf(expr: Expr): unknown {
  switch (expr.kind) {
    case "literal":
      return expr.value;
    case "parameter":
    case "field":
      return expr.name;
    case "call":
      return expr.callee;
    case "op":
      return expr.op;
    case "record":
    case "update":
      return JSON.stringify(expr.fields.map(({ name }) => name));
    case "variant":
    case "isVariant":
      return expr.tag;
    case "item":
      return expr.index;
    case "bind":
      return expr.binder;
    case "cast":
      return JSON.stringify(expr.allowed);
    case "variable":
    case "collection":
    case "if":
    case "let":
    case "fold":
    case "fail":
      return null;
  }
}

/** Alpha-equivalence. `pairs` matches the variables of the binders that enclose `a` and `b`. */
export function same(
  a: Expr,
  b: Expr,
  pairs: readonly (readonly [Variable, Variable])[] = [],
): boolean {
  if (a === b && pairs.length === 0) return true;
  if (a.kind === "variable" && b.kind === "variable") {
    const pair = pairs.findLast(([left, right]) => left === a.variable || right === b.variable);
    return pair ? pair[0] === a.variable && pair[1] === b.variable : a.variable === b.variable;
  }
  if (a.kind !== b.kind || labelOf(a) !== labelOf(b) || !sameType(a.type, b.type)) return false;
  const [left, right] = [children(a), children(b)];
  const inner = [...pairs, ...boundBy(a).map((variable, i) => [variable, boundBy(b)[i]] as const)];
  return (
    left.length === right.length &&
    left.every((part, i) => same(part, right[i], i === left.length - 1 ? inner : pairs))
  );
}

export const isUseOf = (variable: Variable, expr: Expr): boolean =>
  expr.kind === "variable" && expr.variable === variable;

const sizes = new WeakMap<Expr, number>();

/** The number of nodes. Checks do not count, so they cannot affect how the rest is translated. */
export function sizeOf(expr: Expr): number {
  if (expr.kind === "let" && isCheck(expr.variable)) return sizeOf(expr.body);
  const size = sizes.get(expr) ?? children(expr).reduce((sum, child) => sum + sizeOf(child), 1);
  sizes.set(expr, size);
  return size;
}
