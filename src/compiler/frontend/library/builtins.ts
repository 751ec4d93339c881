/** Compiles the functions of "stdform", `Math`, `Array` and `Object`, and the conversions. */
import { ts } from "ts-morph";
import {
  at,
  bind,
  bool,
  collection,
  type Definition,
  elementType,
  ifThen,
  int,
  op,
  over,
  share,
  shared,
  use,
  withLets,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, isBigint, seqType, setType } from "../../ir/types.js";
import { asArray, combined, gather, refuseOrder, setFrom } from "../expressions/collections.js";
import { asCondition, compileInteger, refuseUnsupported } from "../expressions/expressions.js";
import { finiteExtreme, mayBeInfinite } from "../expressions/infinities.js";
import { convertedInteger, on32Bits } from "../expressions/integers.js";
import { type EntryImage, hasMember, objectEntries } from "../expressions/object-keys.js";
import { arithmetic, equalValues, numberOf } from "../expressions/operators.js";
import { rounded } from "../expressions/quotients.js";
import { mergedRecords } from "../expressions/records.js";
import { nondeterminismOf } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { bare, keyText, memberValue } from "../source/syntax.js";
import { SORTED_COPY } from "../source/rewrites.js";
import { coerce, unify } from "../terms/coerce.js";
import { noteDomain } from "../terms/naturals.js";
import { undefinedValue } from "../terms/placeholders.js";
import { mapType, NEVER } from "../types/basic.js";
import {
  comprehensionOf,
  isUnorderedArray,
  pairOf,
  unorderedArray,
} from "../terms/comprehensions.js";
import { indicesOf } from "../terms/first-index.js";
import { bagCall, bagOfAll } from "./bags.js";
import { atExplicitType, explicitType, type LibraryCall } from "./call.js";
import { blankArray } from "./native-collections.js";
import { enumValues, fromEntries, keyAndValue, mapOfPairs } from "./objects.js";
import { put } from "./maps.js";
import { fromCharCodes } from "./strings.js";
import { isString, stringCall } from "../expressions/strings.js";

function mapOf(call: LibraryCall): Expr {
  const nodes = call.node.arguments;
  if (nodes.some(ts.isSpreadElement))
    return mapOfPairs(gather("seq", nodes, call.scope), call.node, call.scope);
  const lets: Definition[] = [];
  let map = collection(explicitType(call.node, call.scope) ?? mapType(NEVER, NEVER), []);
  for (const i of nodes.keys()) {
    const entry = call.value(i);
    const isWritten = entry.kind === "collection" && entry.items.length === 2;
    const [key, value] = keyAndValue(isWritten ? entry : shared(entry, "entry", lets), call.scope);
    map = put(call.types, map, key, value);
  }
  return withLets(lets, map);
}

/** The plain run checks the exponent only of a call that is written as `Math.pow(a, b)`. */
function power(call: LibraryCall): Expr | null {
  const { node } = call;
  call.atMost(2);
  if (node.expression.getText().replace(/\s/g, "") !== call.name)
    refuseUnsupported(node.expression, "Math.pow under another name", "Write a ** b.");
  return arithmetic(ts.SyntaxKind.AsteriskAsteriskToken, call.integer(0), call.integer(1), node);
}

/** A model's numbers are all integers, so this only evaluates the argument. */
function testOfNumber(call: LibraryCall, result: boolean): Expr {
  call.integer(0);
  return bool(result);
}

/** `parseInt`. Null unless the argument is a string and the radix is 10. */
function parsedInteger(call: LibraryCall): Expr | null {
  const value = call.value(0);
  const isDecimal = call.count < 2 || call.node.arguments[1].getText() === "10";
  return isString(value.type) && isDecimal ? numberOf(value, call.argument(0)) : null;
}

function bigintOf(call: LibraryCall): Expr {
  const value = call.value(0);
  return isBigint(value.type) ? value : convertedInteger(numberOf(value, call.argument(0)), true);
}

const signOf = (n: Expr): Expr =>
  ifThen(op("gt", BOOL, n, int(0)), int(1), ifThen(op("lt", BOOL, n, int(0)), int(-1), int(0)));

function extreme(call: LibraryCall): Expr {
  const isLeast = call.name === "Math.min";
  const nodes = call.node.arguments;
  if (nodes.length === 0)
    refuse(
      call.nameNode,
      "integer-range",
      `${call.name} of no numbers is infinite`,
      "Give it a number.",
    );
  if (nodes.some(ts.isSpreadElement))
    return op(isLeast ? "min" : "max", INT, coerce(gather("set", nodes, call.scope), setType(INT)));
  if (nodes.some((one) => mayBeInfinite(one, call.scope)))
    return finiteExtreme(call.node, isLeast, call.scope);
  return combined(isLeast ? "least" : "greatest", call.integers(), INT);
}

/** `Array.from(items, f)`. */
function mapped(items: Expr, call: LibraryCall): Expr {
  const takesIndex = call.parameters(1).length > 1;
  if (isUnorderedArray(items)) {
    if (takesIndex)
      refuseOrder(call.parameters(1)[1], "this index", `Sort it first, ${SORTED_COPY}.`);
    const comprehension = comprehensionOf(items);
    return unorderedArray({ ...comprehension, element: call.result([comprehension.element], 1) });
  }
  if (!takesIndex)
    return over("map", call.variable(0, elementType(items), "x", 1).name, items, (x) =>
      call.result([x], 1),
    );
  return share(items, "items", (xs) =>
    over("map", "i", indicesOf(xs), (i) => call.result([at(xs, i), i], 1)),
  );
}

function bagOf(call: LibraryCall): Expr {
  const nodes = call.node.arguments;

  if (nodes.some(ts.isSpreadElement)) return bagOfAll([gather("seq", nodes, call.scope)], call);
  const elements = unify(call.types, call.values());
  return elements.reduce(
    (bag: Expr, element) => bagCall("BagWith", bag, element, call),
    collection(mapType(NEVER, INT, "bag"), []),
  );
}

/** `Array.from`, applied to `{ length: n }`, an array or a collection. */
function arrayFrom(call: LibraryCall): Expr {
  call.atMost(2);
  const source = bare(call.argument(0));
  if (!ts.isObjectLiteralExpression(source)) {
    const items = asArray(call.value(0), call.scope, source);
    return call.count === 1 ? items : mapped(items, call);
  }
  const [only] = source.properties;
  const isField = only && (ts.isPropertyAssignment(only) || ts.isShorthandPropertyAssignment(only));
  if (!isField || source.properties.length > 1 || keyText(only.name) !== "length")
    return refuseUnsupported(
      source,
      "Array.from of a record other than { length: n }",
      "Write an array literal.",
    );
  const length = compileInteger(memberValue(only), call.scope);
  const indices = op("upTo", seqType(INT), length);
  const variable = call.variable(1, INT, "i", 1);
  noteDomain(variable, indices);
  return bind("map", variable, indices, call.result([undefinedValue(), use(variable)], 1));
}

export function builtinCall(call: LibraryCall): Expr {
  const { scope, node } = call;
  const typed = (value: Expr): Expr => atExplicitType(value, node, scope);
  const entries = (element: EntryImage): Expr =>
    unorderedArray(objectEntries(call.argument(0), scope, element));
  const mistake = nondeterminismOf(call.name);
  if (mistake) refuse(node, ...mistake);
  const compiled = call.dispatch({
    setOf: () => typed(gather("set", node.arguments, scope)),
    setFrom: () => typed(setFrom(bare(call.argument(0)), scope)),
    range: () => op("range", setType(INT), call.integer(0), call.integer(1)),
    mapOf: () => typed(mapOf(call)),
    bagOf: () => typed(bagOf(call)),
    bagFrom: () => typed(bagOfAll([call.value(0)], call)),
    allMaps: () => {
      const [keys, values] = [call.set(0), call.set(1)];
      return op("allMaps", setType(mapType(elementType(keys), elementType(values))), keys, values);
    },
    equal: () => equalValues(call.value(0), call.value(1), scope),
    Number: () => numberOf(call.value(0), call.argument(0)),
    BigInt: () => bigintOf(call),
    parseInt: () => parsedInteger(call),
    "Number.parseInt": () => parsedInteger(call),
    String: () => stringCall(call.value(0), call.argument(0)),
    "String.fromCharCode": () => fromCharCodes(call),
    Boolean: () => asCondition(call.value(0), call.argument(0)),
    // lint/clones/ proves that no mutation can observe the sharing that a clone keeps.
    structuredClone: () => call.value(0),
    Array: () => blankArray(node, scope),
    "Array.from": () => arrayFrom(call),
    "Math.floor": () => rounded("floor", call.argument(0), scope),
    "Math.trunc": () => rounded("trunc", call.argument(0), scope),
    "Math.ceil": () => rounded("ceil", call.argument(0), scope),
    "Math.round": () => rounded("round", call.argument(0), scope),
    "Math.min": () => extreme(call),
    "Math.max": () => extreme(call),
    "Math.abs": () => op("abs", INT, call.integer(0)),
    "Math.imul": () => on32Bits("imul", call.integer(0), call.integer(1)),
    "Math.pow": () => power(call),
    "Number.isInteger": () => testOfNumber(call, true),
    "Number.isFinite": () => testOfNumber(call, true),
    "Number.isNaN": () => testOfNumber(call, false),
    "Math.sign": () => share(call.integer(0), "n", signOf),
    "Object.keys": () => entries((key) => key),
    "Object.values": () => enumValues(call) ?? entries((_, value) => value()),
    "Object.entries": () => entries((key, value) => pairOf(key, value())),
    "Object.fromEntries": () => fromEntries(call),
    "Object.hasOwn": () => hasMember(call.argument(0), call.argument(1), scope),
    "Object.assign": () => mergedRecords(node, scope),
    "Object.freeze": () => call.value(0),
  });
  return compiled ?? refuseUnsupported(node, call.name);
}
