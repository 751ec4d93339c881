/**
 * Numerals, `None`, `{}` and `[]` are polymorphic, and Isabelle must be told their type wherever
 * nothing else fixes it: `1 < 2` is not even true in every type. This finds those places, so that
 * all others can go without an annotation.
 */
import type { Expr, ExprOf, Op } from "../../ir/expr.js";
import { children } from "../../ir/walk.js";

/**
 * How types flow through an operator:
 * - `linked`: the type of the result or of any argument fixes all of them;
 * - `first`: so for the result and the first argument, which also fixes the others;
 * - `compared`: any argument fixes the others, and the result is always the same;
 * - `opened`: the first argument fixes the others and the result, but not the other way round;
 * - `apart`: each argument stands alone, and together they fix the result;
 * - `fixed`: nothing is polymorphic.
 */
type Flow = "linked" | "first" | "compared" | "opened" | "apart" | "fixed";

const OPS_BY_FLOW: Record<Flow, readonly Op[]> = {
  linked: [
    ...(["neg", "add", "sub", "mul", "abs", "least", "greatest", "range", "some"] as const),
    ...(["unwrap", "orElse", "insert", "remove", "union", "intersection", "difference"] as const),
    ...(["subsets", "sorted", "min", "max", "only", "append", "concat", "reverse"] as const),
    "elements",
  ],
  first: ["floorDiv", "pow", "put", "delete", "at", "replace", "take", "drop"],
  compared: ["eq", "ne", "lt", "le", "gt", "ge", "has", "isSubset"],
  opened: ["get"],
  apart: [
    ...(["isNull", "convert", "tagOf", "size", "isEmpty", "product", "keys", "values"] as const),
    ...(["allMaps", "length"] as const),
  ],
  fixed: ["not", "and", "or", "truncDiv", "rem", "upTo"],
};
const FLOW = new Map(
  Object.entries(OPS_BY_FLOW).flatMap(([flow, ops]) => ops.map((op) => [op, flow as Flow])),
);

const anchored = new WeakMap<Expr, boolean>();

/** Whether `expr` fixes its own type even when it is printed as if that were known. */
export function isAnchored(expr: Expr): boolean {
  let result = anchored.get(expr);
  if (result === undefined) anchored.set(expr, (result = findAnchor(expr)));
  return result;
}

function findAnchor(expr: Expr): boolean {
  switch (expr.kind) {
    case "literal":
      return typeof expr.value === "boolean" || typeof expr.value === "string";
    case "fail":
      return false;
    case "collection":
      return expr.type.kind === "tuple"
        ? children(expr).every(isAnchored)
        : children(expr).some(isAnchored);
    case "if":
      return isAnchored(expr.then) || isAnchored(expr.else);
    case "let":
      return isAnchored(expr.body);
    case "bind":
      return (
        expr.binder === "all" ||
        expr.binder === "any" ||
        isAnchored(expr.body) ||
        expr.binder === "filter"
      );
    case "op":
      if (expr.op === "convert") return false;
      if (FLOW.get(expr.op) === "first") return isAnchored(expr.args[0]);
      return FLOW.get(expr.op) !== "linked" || expr.args.some(isAnchored);
    default:
      return true;
  }
}

/** For expressions whose types fix each other: whether each may take its type as known. */
export function knownAmong(exprs: readonly Expr[], known: boolean): boolean[] {
  const fixed = known || exprs.some(isAnchored);
  return exprs.map((_, i) => fixed || i > 0);
}

/** Whether each argument may take its type as known, given whether the result may. */
export function knownArguments({ op, args }: ExprOf<"op">, known: boolean): boolean[] {
  switch (FLOW.get(op)) {
    case "linked":
      return knownAmong(args, known);
    case "compared":
      return knownAmong(args, false);
    case "first":
      return args.map((_, i) => known || i > 0);
    case "opened":
      return args.map((_, i) => i > 0);
    case "fixed":
      return args.map(() => true);
    default:
      return args.map(() => false);
  }
}
