/**
 * Compiles array literals and spreads, and converts between sequences, sets and arrays whose order
 * is unspecified, such as `[...set]`.
 */
import { ts } from "ts-morph";
import { collection, elementType, isOp, keysOf, op, tupleOf } from "../../ir/build.js";
import type { Expr, Op } from "../../ir/expr.js";
import {
  type BagComprehension,
  comprehensionOf,
  counted,
  elementSet,
  elementsOf,
  forgetOrder,
  isUnorderedArray,
  occurrences,
  unorderedArray,
} from "../terms/comprehensions.js";
import { INT, seqType, setType, type Type } from "../../ir/types.js";
import { coerce, unify } from "../terms/coerce.js";
import { inInsertionOrder } from "../terms/insertion-order.js";
import { unreachable } from "../terms/placeholders.js";
import { compileExpr } from "./expressions.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { formOf, isBottom, NEVER, showType } from "../types/basic.js";
import { join, joinMixed } from "../types/join.js";
import { spanOf } from "../source/syntax.js";
import { IN_ORDER } from "../source/rewrites.js";
import { codePoints, isString } from "./strings.js";

export function refuseOrder(at: ts.Node | undefined, what: string, hint: string): never {
  return refuse(at, "set-order", `${what} depends on the order in which a set is visited`, hint);
}

/** The left fold of a binary operation. Its type is by default that of the first operand. */
export const combined = (name: Op, operands: readonly Expr[], type = operands[0].type): Expr =>
  operands.reduce((a, b) => op(name, type, a, b));

/** An array or tuple as a sequence. */
export function asSequence(value: Expr, scope: Scope, at?: ts.Node): Expr {
  const { type } = value;
  if (type.kind === "seq") return value;
  if (isBottom(type)) return unreachable(seqType(type));
  if (type.kind === "tuple") {
    const span = at ? spanOf(at) : value.span;
    const of = span ? joinMixed(scope.types, type.items, span) : join(scope.types, type.items);
    return coerce(value, seqType(of));
  }
  if (type.kind === "set" || type.kind === "map") refuseOrder(at, "this array", IN_ORDER);
  if (isString(type) && at) return codePoints(value);
  return refuse(at, "mixed-types", `${showType(type)} is not an array`, "Use an array here.");
}

/** The elements of a set, array or tuple as a set. */
export function asSet(value: Expr, scope: Scope, at?: ts.Node): Expr {
  if (value.type.kind === "set") return coerce(value, setType(value.type.of));
  if (isUnorderedArray(value)) return elementsOf(comprehensionOf(value));
  if (formOf(value.type) === "bag") return keysOf(value);
  if (value.type.kind === "map")
    refuse(at, "unsupported", "a map is not a set", "Use its keys(), valueSet() or entries().");
  return elementSet(asSequence(value, scope, at));
}

export const isUnordered = ({ type }: Expr): boolean =>
  type.kind === "set" || (type.kind === "map" && type.form !== "dictionary");

/** The result of spreading the value: a sequence, or an unordered array. */
export function asArray(value: Expr, scope: Scope, at?: ts.Node): Expr {
  if (isOp(value, "range")) return op("sorted", seqType(INT), value);
  if (!isUnordered(value)) return asSequence(value, scope, at);
  if (isUnorderedArray(value)) return value;
  return inInsertionOrder(value) ?? unorderedArray(comprehensionOf(value));
}

/** Any array or collection as a comprehension, which forgets its order. */
export const asComprehension = (array: Expr, scope: Scope): BagComprehension =>
  isUnordered(array) ? comprehensionOf(array) : forgetOrder(asSequence(array, scope));

/** Concatenates arrays of which at least one is unordered. */
export function concatUnordered(arrays: readonly Expr[], scope: Scope): Expr {
  if (arrays.length === 1) return arrays[0];
  const parts = arrays.map((array) => asComprehension(array, scope));
  const distinct = combined("union", unify(scope.types, parts.map(elementsOf)));
  const copies = (x: Expr): Expr[] => parts.map((part) => occurrences(part, x));
  return unorderedArray(counted(distinct, (x) => combined("add", copies(x))));
}

/** Whether the value of `node` is only iterated, once and on the spot. */
export function isConsumed(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isConsumed(parent);
  const isArgument =
    (ts.isCallExpression(parent) || ts.isNewExpression(parent)) &&
    CONSUMERS.test(parent.expression.getText());
  const isIterated = ts.isSpreadElement(parent) || ts.isForOfStatement(parent);
  return isArgument || isIterated || ts.isYieldExpression(parent);
}

/** An iterator is exhausted by its first reader, so it must be consumed where it is created. */
export function requireConsumed(node: ts.Expression): void {
  if (isConsumed(node)) return;
  if (ts.isPropertyAccessExpression(node.parent) && node.parent.name.text === "next")
    refuseOrder(
      node,
      "the first element",
      "Take the least, as in Math.min(...keys), or keep the order in an array.",
    );
  refuse(
    node,
    "function-value",
    "an iterator is used as a value",
    "Spread it into an array, as in [...g(s)], or loop over it with for … of.",
  );
}

const CONSUMERS = /^(Array\.from|Object\.fromEntries|Set|Map|(\w+\.)?(setFrom|bagFrom))$/;

/** The set or array of `nodes`, some of which may be spread. */
export function gather(kind: "set" | "seq", nodes: readonly ts.Expression[], scope: Scope): Expr {
  const parts = nodes.map((node) => {
    if (!ts.isSpreadElement(node)) return { spread: false, value: compileExpr(node, scope) };
    const convert = kind === "set" ? asSet : asArray;
    return { spread: true, value: convert(compileExpr(node.expression, scope), scope, node) };
  });
  if (parts.some(({ spread, value }) => spread && isUnorderedArray(value)))
    return concatUnordered(
      parts.map(({ spread, value }) => (spread ? value : collection(seqType(value.type), [value]))),
      scope,
    );
  const types = parts.map(({ spread, value }) => (spread ? elementType(value) : value.type));
  const of = nodes.length > 0 ? joinMixed(scope.types, types, spanOf(nodes[0])) : NEVER;
  const type: Type = { kind, of };
  const runs: (Expr | Expr[])[] = [];
  for (const { spread, value } of parts) {
    const last = runs.at(-1);
    if (spread) runs.push(coerce(value, type));
    else if (Array.isArray(last)) last.push(coerce(value, of));
    else runs.push([coerce(value, of)]);
  }
  const whole = (run: Expr | Expr[]): Expr => (Array.isArray(run) ? collection(type, run) : run);
  const [addOne, addAll] =
    kind === "set" ? (["insert", "union"] as const) : (["append", "concat"] as const);
  const added = (sum: Expr, run: Expr | Expr[]): Expr =>
    Array.isArray(run) && run.length === 1
      ? op(addOne, type, sum, run[0])
      : op(addAll, type, sum, whole(run));
  return runs.slice(1).reduce(added, whole(runs[0] ?? []));
}

/** The set of the elements of the array or collection at `node`. */
export function setFrom(node: ts.Expression, scope: Scope): Expr {
  return ts.isArrayLiteralExpression(node)
    ? gather("set", node.elements, scope)
    : asSet(compileExpr(node, scope), scope, node);
}

export function arrayLiteral(node: ts.ArrayLiteralExpression, scope: Scope): Expr {
  const { elements } = node;
  if (elements.some(ts.isOmittedExpression))
    refuse(node, "undefined", "this array has a hole", "Put null or a value there.");
  const isTuple =
    elements.length >= 2 &&
    !elements.some(ts.isSpreadElement) &&
    scope.checker.isTupleType(scope.typeOf(node));
  if (isTuple) return tupleOf(elements.map((element) => compileExpr(element, scope)));
  return gather("seq", elements, scope);
}
