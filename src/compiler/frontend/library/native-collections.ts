/** Compiles JavaScript's own `Set`, `Map` and `Array(n)`. */
import { ts } from "ts-morph";
import {
  collection,
  elementType,
  fail,
  get,
  hasKey,
  ifThen,
  int,
  keysOf,
  op,
  or,
  over,
  share,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, seqType, setType, typesWithin } from "../../ir/types.js";
import { asArray, asSet, requireConsumed, setFrom } from "../expressions/collections.js";
import { compileExpr, compileInteger } from "../expressions/expressions.js";
import { orElse } from "../expressions/nullish.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { rewriteOfClass } from "../source/rewrites.js";
import { bare, spanOf } from "../source/syntax.js";
import { filledFrom } from "../terms/insertion-order.js";
import { coerce, unify } from "../terms/coerce.js";
import {
  comprehensionOf,
  entriesOf,
  isUnorderedArray,
  unorderedArray,
} from "../terms/comprehensions.js";
import { entryOrUndefined } from "../terms/optional-lookups.js";
import { undefinedValue } from "../terms/placeholders.js";
import { formOf, isBottom, mapType, type MapType, NEVER, withoutNull } from "../types/basic.js";
import { nativeType } from "../types/reader.js";
import { atExplicitType, type LibraryCall } from "./call.js";
import { keyed, put } from "./maps.js";
import { keyAndValue, mapOfPairs } from "./objects.js";
import { withElement } from "./sets.js";
import { afterChecks } from "../../ir/checks.js";
import { isNatural } from "../terms/naturals.js";

/** The `n` of `Array(n)` or `new Array(n)`; null for any other expression. */
export function blankArrayLength(node: ts.Expression, scope: Scope): ts.Expression | null {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return null;
  const callee = scope.resolve(node.expression);
  return callee?.kind === "builtin" && callee.name === "Array" && node.arguments?.length === 1
    ? node.arguments[0]
    : null;
}

/** The indices of `Array(n)`, which throws if n is negative. */
export function blankIndices(written: ts.Expression, scope: Scope): Expr {
  const length = compileInteger(written, scope);
  const negative = { ...fail("Invalid array length", BOOL), span: spanOf(written) };
  const checks = isNatural(length) ? [] : [or(op("ge", BOOL, length, int(0)), negative)];
  return op("upTo", seqType(INT), afterChecks(checks, length));
}

/** `Array(n)`, allowed only where its holes are read as undefined. */
export function blankArray(node: ts.Expression, scope: Scope): Expr {
  const length = blankArrayLength(node, scope);
  const { parent } = node;
  const isRead =
    ts.isSpreadElement(parent) ||
    (ts.isPropertyAccessExpression(parent) && parent.name.text === "keys") ||
    (ts.isCallExpression(parent) && parent.expression.getText() === "Array.from");
  if (!length || !isRead)
    refuse(
      node,
      "undefined",
      "this array has holes",
      "Write Array(n).fill(x), or Array.from({ length: n }, (_, i) => …).",
    );
  return over("map", "i", blankIndices(length, scope), undefinedValue);
}

/** The argument of `new Set` or `new Map`, to which a missing value is an empty one. */
function sourceOf(source: ts.Expression, scope: Scope): Expr {
  const given = compileExpr(source, scope);
  const type = withoutNull(given.type);
  return ["set", "map", "seq"].includes(type.kind)
    ? orElse(given, collection(type, []), scope)
    : given;
}

const isArrayAt = (node: ts.Expression, scope: Scope): boolean =>
  scope.checker.isArrayLikeType(scope.typeOf(node));

function newSet(source: ts.Expression | undefined, node: ts.Node, scope: Scope): Expr {
  if (source && scope.compilation.keepsInsertionOrder && isArrayAt(source, scope)) {
    const items = asArray(sourceOf(source, scope), scope, source);
    const set = asSet(items, scope, source);
    const native = coerce(set, nativeType([elementType(set)], node));
    return items.type.kind === "seq" ? filledFrom(items, native) : native;
  }
  const set = !source
    ? collection(setType(NEVER), [])
    : ts.isArrayLiteralExpression(source)
      ? setFrom(source, scope)
      : asSet(sourceOf(source, scope), scope, source);
  return coerce(set, nativeType([elementType(set)], node));
}

/** The `Map` of the entries of a map, or of an array of pairs. */
function mapOfEntries(given: Expr, node: ts.Node, scope: Scope): Expr {
  const isMap = given.type.kind === "map" && !isUnorderedArray(given);
  const map = isMap ? given : mapOfPairs(given, node, scope);
  if (isBottom(map.type)) return map;
  const { key, value } = map.type as MapType;
  return coerce(map, nativeType([key, value], node));
}

/** The entries of both maps. Those of `later` win. */
function overridden(earlier: Expr, later: Expr, scope: Scope): Expr {
  const [first, second] = unify(scope.types, [earlier, later]);
  return share(first, "earlier", (a) =>
    share(second, "later", (b) => {
      const keys = op("union", keysOf(a).type, keysOf(a), keysOf(b));
      const valueAt = (key: Expr): Expr => ifThen(hasKey(b, key), get(b, key), get(a, key));
      return { ...over("toMap", "key", keys, valueAt), type: a.type };
    }),
  );
}

/** `new Map([...m, [k, v]])`. The parts come in a known order, even if the entries of each do not. */
function mapOfParts({ elements }: ts.ArrayLiteralExpression, node: ts.Node, scope: Scope): Expr {
  const empty = collection(mapType(NEVER, NEVER, "native"), []);
  return elements.reduce((map: Expr, element) => {
    const isSpread = ts.isSpreadElement(element);
    const part = compileExpr(isSpread ? element.expression : element, scope);
    const bottom = [map, part].find(({ type }) => isBottom(type));
    if (bottom) return bottom;
    if (isSpread) {
      const more = mapOfEntries(part, node, scope);
      return map === empty ? more : overridden(map, more, scope);
    }
    const added = (pair: Expr): Expr => {
      const [key, value] = keyAndValue(pair, scope);
      return mapOfEntries(put(scope.types, map, key, value), node, scope);
    };
    return part.kind === "collection" ? added(part) : share(part, "pair", added);
  }, empty);
}

/** Whether `node` spreads a collection, or an array that is made from one on the spot. */
function spreadsCollection(node: ts.Node, scope: Scope): boolean {
  const source = ts.isSpreadElement(node) && scope.typeOf(node.expression);
  if (source && !scope.checker.isArrayLikeType(source)) return true;
  return !ts.isFunctionLike(node) && !!node.forEachChild((part) => spreadsCollection(part, scope));
}

function newMap(source: ts.Expression | undefined, node: ts.Node, scope: Scope): Expr {
  if (!source) return mapOfEntries(collection(mapType(NEVER, NEVER), []), node, scope);
  const hasParts =
    ts.isArrayLiteralExpression(source) &&
    source.elements.length > 1 &&
    source.elements.some((one) => ts.isSpreadElement(one) && spreadsCollection(one, scope));
  return hasParts
    ? mapOfParts(source, node, scope)
    : mapOfEntries(sourceOf(source, scope), node, scope);
}

export function construction(node: ts.NewExpression, scope: Scope): Expr {
  const callee = scope.resolve(node.expression);
  const name = callee?.kind === "builtin" ? callee.name : "";
  if (name === "Array")
    return node.arguments?.length ? blankArray(node, scope) : collection(seqType(NEVER), []);
  if (name !== "Set" && name !== "Map")
    refuse(node, "unsupported", "new makes no model value", rewriteOfClass(name));
  const source = node.arguments?.[0] && bare(node.arguments[0]);
  return atExplicitType((name === "Set" ? newSet : newMap)(source, node, scope), node, scope);
}

/**
 * `map.get(key)`. With `!` it is the partial lookup that the prover and `infer` know. A model that
 * stores no Set or Map keeps the test and `fail`, since its stored proofs pin that text.
 */
function lookup(map: Expr, key: Expr, { node, scope }: LibraryCall): Expr {
  const { state, parameters } = scope.compilation;
  const stored = [state, ...parameters.map(({ type }) => type)].flatMap(typesWithin);
  const isAsserted =
    ts.isNonNullExpression(node.parent) &&
    !ts.isOptionalChain(node) &&
    (map.type as MapType).value.kind !== "option";
  return isAsserted && stored.some((type) => formOf(type) === "native")
    ? get(map, key)
    : entryOrUndefined(map, key);
}

export function nativeMethod(owner: Expr, call: LibraryCall): Expr {
  const isSet = owner.type.kind === "set";
  if (call.name === "has")
    return isSet
      ? op("has", BOOL, ...withElement(asSet(owner, call.scope), call))
      : hasKey(...keyed(owner, call));
  if (call.name === "get") return lookup(...keyed(owner, call), call);
  if (!["keys", "values", "entries"].includes(call.name) || (isSet && call.name === "entries"))
    return call.unsupported(isSet ? "a Set" : "a Map");
  requireConsumed(call.node);
  if (isSet || call.name === "entries") return unorderedArray(comprehensionOf(owner));
  return unorderedArray(
    call.name === "keys" ? comprehensionOf(keysOf(owner)) : entriesOf(owner, (_, value) => value),
  );
}
