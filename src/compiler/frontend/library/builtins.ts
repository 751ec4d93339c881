/** Compiles the functions of "stdform", `Math` and `Array`, and conversions such as `Number`. */
import { ts } from "ts-morph";
import {
  at,
  bind,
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
import { BOOL, INT, seqType, setType, type Type, typesWithin } from "../../ir/types.js";
import { asArray, asSet, gather, refuseOrder } from "../expressions/collections.js";
import { asCondition, compileInteger, refuseUnsupported } from "../expressions/expressions.js";
import { equalValues, negate, numberOf } from "../expressions/operators.js";
import { CLONE_OF_COLLECTION, nondeterminismOf } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { bare, keyText, memberValue } from "../source/syntax.js";
import { atNamedType, coerce, unify } from "../terms/coerce.js";
import { noteDomain } from "../terms/naturals.js";
import { undefinedValue } from "../terms/placeholders.js";
import { mapType, NEVER, NUMERAL } from "../types/basic.js";
import { comprehensionOf, isUnorderedArray, unorderedArray } from "../terms/comprehensions.js";
import { indicesOf } from "../terms/first-index.js";
import { bagOfAll, withCopy } from "./bags.js";
import { atExplicitType, type LibraryCall, explicitType } from "./call.js";
import { blankArray } from "./native-collections.js";
import { keyAndValue, mapOfPairs, objectFunction } from "./objects.js";
import { put } from "./maps.js";

/** A clone is the value itself. lint/clones/ proves that no mutation can observe lost sharing. */
function cloned(call: LibraryCall): Expr {
  const value = call.value(0);
  const isOurs = (type: Type): boolean =>
    (type.kind === "set" || type.kind === "map") && (!type.form || type.form === "bag");
  if (typesWithin(value.type).some(isOurs)) refuse(call.node, ...CLONE_OF_COLLECTION);
  return value;
}

function mapOf(call: LibraryCall): Expr {
  const nodes = call.node.arguments;
  if (nodes.some(ts.isSpreadElement))
    return mapOfPairs(gather("seq", nodes, call.scope), call.node, call.scope);
  const lets: Definition[] = [];
  const map = call.node.arguments.reduce<Expr>(
    (sum, _, i) => {
      const entry = call.value(i);
      const isWritten = entry.kind === "collection" && entry.items.length === 2;
      const [key, value] = keyAndValue(
        isWritten ? entry : shared(entry, "entry", lets),
        call.scope,
      );
      return put(call.types, sum, key, value);
    },
    collection(explicitType(call.node, call.scope) ?? mapType(NEVER, NEVER), []),
  );
  return withLets(lets, map);
}

function rounded(call: LibraryCall): Expr {
  const quotient = bare(call.argument(0));
  if (!ts.isBinaryExpression(quotient) || quotient.operatorToken.kind !== ts.SyntaxKind.SlashToken)
    return call.integer(0);
  const [a, b] = [quotient.left, quotient.right].map((side) => compileInteger(side, call.scope));
  if (call.name === "Math.ceil") return negate(op("floorDiv", INT, negate(a), b));
  return op(call.name === "Math.floor" ? "floorDiv" : "truncDiv", INT, a, b);
}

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
  return nodes
    .map((_, i) => call.integer(i))
    .reduce((a, b) => op(isLeast ? "least" : "greatest", INT, a, b));
}

/** `Array.from(items, f)`. */
function mapped(items: Expr, call: LibraryCall): Expr {
  const takesIndex = call.parameters(1).length > 1;
  if (isUnorderedArray(items)) {
    if (takesIndex)
      refuseOrder(call.parameters(1)[1], "this index", "Use sorted() on a set of numbers.");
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
  if (call.name === "bagFrom") return bagOfAll([call.value(0)], call);
  if (nodes.some(ts.isSpreadElement)) return bagOfAll([gather("seq", nodes, call.scope)], call);
  const elements = unify(call.types, call.values());
  return elements.reduce(
    (bag: Expr, element) => withCopy(bag, element, call),
    collection(mapType(NEVER, INT, "bag"), []),
  );
}

/** `Array.from({ length: n }, (_, i) => …)`, or of an array. */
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
    return refuseUnsupported(source, "Array.from of a record other than { length: n }");
  const length = compileInteger(memberValue(only), call.scope);
  const indices = op("upTo", seqType(INT), length);
  const variable = call.variable(1, INT, "i", 1);
  noteDomain(variable, indices);
  return bind("map", variable, indices, call.result([undefinedValue(), use(variable)], 1));
}

export function builtinCall(call: LibraryCall): Expr {
  const { scope, node } = call;
  switch (call.name) {
    case "setOf":
      return atExplicitType(gather("set", node.arguments, scope), node, scope);
    case "setFrom": {
      const items = bare(call.argument(0));
      const set = ts.isArrayLiteralExpression(items)
        ? gather("set", items.elements, scope)
        : asSet(call.value(0), scope, items);
      return atExplicitType(set, node, scope);
    }
    case "range":
      return op("range", setType(INT), call.integer(0), call.integer(1));
    case "mapOf":
      return atExplicitType(mapOf(call), node, scope);
    case "bagOf":
    case "bagFrom":
      return atExplicitType(bagOf(call), node, scope);
    case "Number":
    case "parseInt":
    case "Number.parseInt": {
      const value = call.value(0);
      const isDecimal =
        call.name === "Number" ||
        (value.type === NUMERAL && (call.count < 2 || node.arguments[1].getText() === "10"));
      return isDecimal ? numberOf(value, call.argument(0)) : refuseUnsupported(node, call.name);
    }
    case "String":
      return { ...call.integer(0), type: NUMERAL };
    case "Boolean":
      return asCondition(call.value(0), call.argument(0));
    case "structuredClone":
      return cloned(call);
    case "Array":
      return blankArray(node, scope);
    case "allMaps": {
      const [keys, values] = [0, 1].map((i) =>
        atNamedType(call.types, asSet(call.value(i), scope)),
      );
      return op("allMaps", setType(mapType(elementType(keys), elementType(values))), keys, values);
    }
    case "equal":
      return equalValues(call.value(0), call.value(1), scope);
    case "Math.floor":
    case "Math.trunc":
    case "Math.ceil":
      return rounded(call);
    case "Math.min":
    case "Math.max":
      return extreme(call);
    case "Math.abs":
      return op("abs", INT, call.integer(0));
    case "Math.pow":
      return refuse(node, "fraction", "Math.pow can give a fraction", "Write a ** b.");
    case "Math.sign":
      return share(call.integer(0), "n", (n) =>
        ifThen(
          op("gt", BOOL, n, int(0)),
          int(1),
          ifThen(op("lt", BOOL, n, int(0)), int(-1), int(0)),
        ),
      );
    case "Array.from":
      return arrayFrom(call);
    default: {
      const mistake = nondeterminismOf(call.name);
      if (mistake) refuse(node, ...mistake);
      return objectFunction(call) ?? refuseUnsupported(node, call.name);
    }
  }
}
