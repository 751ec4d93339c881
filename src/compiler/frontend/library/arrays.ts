/** Compiles the non-mutating methods of arrays. A negative position counts from the end. */
import {
  and,
  at,
  collection,
  type Definition,
  elementType,
  ifThen,
  int,
  integerOf,
  isLiteral,
  lengthOf,
  literal,
  op,
  over,
  plus,
  share,
  shared,
  tupleOf,
  use,
  withLets,
} from "../../ir/build.js";
import type { Binder, Expr, Variable } from "../../ir/expr.js";
import { BOOL, INT, seqType, type Type } from "../../ir/types.js";
import {
  asSequence,
  asSet,
  combined,
  concatUnordered,
  requireConsumed,
} from "../expressions/collections.js";
import { strictlyEqual } from "../expressions/operators.js";
import { refuse } from "../source/refusals.js";
import { atNamedType, coerce, objectIn, unify } from "../terms/coerce.js";
import { atLeastZero, isNatural, noteDomain } from "../terms/naturals.js";
import { firstIndex, indicesOf } from "../terms/first-index.js";
import { identical, isArray, orUndefined, withoutNull } from "../types/basic.js";
import { join, joinMixed } from "../types/join.js";
import type { LibraryCall } from "./call.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { sortedSequence } from "./sorting.js";
import { withElement } from "./sets.js";
import { spanOf } from "../source/syntax.js";

/** How many times the type of `reduce`'s accumulator may widen before it must be declared. */
const MAX_WIDENINGS = 6;

export function fromEnd(items: Expr, position: Expr): Expr {
  const known = integerOf(position);
  if (isNatural(position)) return position;
  if (known !== null) return plus(lengthOf(items), known);
  return share(position, "i", (i) =>
    ifThen(op("lt", BOOL, i, int(0)), op("add", INT, lengthOf(items), i), i),
  );
}

/** Calls `build` with non-negative positions. The array gets a `let` if its length is needed. */
function positioned(
  items: Expr,
  positions: Expr[],
  build: (items: Expr, ...at: Expr[]) => Expr,
): Expr {
  if (positions.every(isNatural)) return build(items, ...positions);
  return share(items, "items", (xs) => build(xs, ...positions.map((i) => fromEnd(xs, i))));
}

export function slice(items: Expr, call: LibraryCall): Expr {
  return positioned(items, call.integers(), (xs, start = int(0), end?: Expr) => {
    const front = end ? op("take", xs.type, xs, end) : xs;
    return isLiteral(start, 0) ? front : op("drop", xs.type, front, start);
  });
}

/** The element type of `items`, widened to hold `more`. */
export const widened = (items: Expr, more: readonly Expr[], { types }: LibraryCall): Type =>
  join(types, [elementType(items), ...more.map(({ type }) => type)]);

export function spliced(items: Expr, call: LibraryCall): Expr {
  const added = call.values(2);
  const of = widened(items, added, call);
  const type = seqType(of);
  const lets: Definition[] = [];
  const xs = shared(coerce(items, type), "items", lets);

  const start = shared(atLeastZero(fromEnd(xs, call.integer(0))), "start", lets);
  const parts = [op("take", type, xs, start)];
  const inserted = added.map((item) => coerce(item, of));
  if (inserted.length > 0) parts.push(collection(type, inserted));
  if (call.count > 1)
    parts.push(op("drop", type, xs, op("add", INT, start, atLeastZero(call.integer(1)))));
  return withLets(lets, combined("concat", parts));
}

/** Wraps a value that is not an array in a one-element array, as `concat` and `flatMap` do. */
export function flattened(value: Expr, call: LibraryCall): Expr {
  if (isUnorderedArray(value)) return value;

  if (isArray(value.type)) return asSequence(value, call.scope);
  if (!isArray(withoutNull(value.type)) && isArray(objectIn(value).type))
    refuse(
      call.nameNode,
      "mixed-types",
      "this may be an array or not",
      'Write typeof x === "object" ? x : [x].',
    );
  if (isArray(withoutNull(value.type)))
    refuse(call.nameNode, "mixed-types", "this may be an array or null", "Write xs ?? [].");
  return collection(seqType(value.type), [value]);
}

/** Whether the callback takes an index after `skipped` other arguments and the element. */
const takesIndex = (call: LibraryCall, skipped = 0): boolean =>
  call.parameters().length > skipped + 1;

function iterate(binder: Binder, items: Expr, call: LibraryCall): Expr {
  call.atMost(1);
  const body = (args: Expr[]): Expr => {
    if (binder === "map") return call.result(args);
    if (binder !== "flatMap") return call.test(args);
    return asSequence(flattened(call.result(args), call), call.scope, call.argument(0));
  };
  if (!takesIndex(call)) return call.over(binder, items, (x) => body([x]));
  return share(items, "items", (xs) => {
    const result = call.over(binder, indicesOf(xs), (i) => body([at(xs, i), i, xs]), 1);
    return binder === "filter" ? over("map", "i", result, (i) => at(xs, i)) : result;
  });
}

/** The parts of a `reduce`. The accumulator's type is widened to a fixed point. */
export function stableFold(
  first: Expr,
  call: LibraryCall,
  next: (soFar: Expr) => Expr,
): { accumulator: Variable; initial: Expr; body: Expr } {
  const isEmptyRecord = first.type.kind === "record" && first.type.fields.length === 0;
  const declared =
    isEmptyRecord && call.scope.readIfClosed(call.scope.typeOf(call.node), call.node);
  let type = call.types.toNamed(declared || first.type);
  for (let round = 0; round < MAX_WIDENINGS; round++) {
    const accumulator = call.variable(0, type, "result");
    const body = next(use(accumulator));
    const wider = call.types.toNamed(joinMixed(call.types, [type, body.type], spanOf(call.node)));
    if (identical(wider, type))
      return { accumulator, initial: coerce(first, type), body: coerce(body, type) };
    type = wider;
  }
  return refuse(
    call.nameNode,
    "mixed-types",
    "the type of the result keeps growing",
    "Declare the type of the initial value.",
  );
}

function reduce(items: Expr, call: LibraryCall): Expr {
  const lets: Definition[] = [];
  const indexed = takesIndex(call, 1);
  const xs = indexed || call.count < 2 ? shared(items, "items", lets) : items;
  const forward = indexed ? indicesOf(xs) : xs;
  const all = call.name === "reduce" ? forward : op("reverse", forward.type, forward);
  const element = (x: Expr): Expr => (indexed ? at(xs, x) : x);
  const initial = call.count < 2 ? element(at(all, int(0))) : call.value(1);
  const domain = call.count < 2 ? op("drop", all.type, all, int(1)) : all;
  const variable = call.variable(indexed ? 2 : 1, elementType(domain));
  noteDomain(variable, forward);
  const x = use(variable);
  const parts = stableFold(initial, call, (soFar) =>
    call.result([soFar, element(x), ...(indexed ? [x, xs] : [])]),
  );
  return withLets(lets, { kind: "fold", variable, domain, ...parts, type: parts.body.type });
}

function itemOrNull(items: Expr, index: Expr, inRange: (index: Expr) => Expr): Expr {
  const type = orUndefined(elementType(items));
  return share(index, "i", (i) =>
    ifThen(inRange(i), coerce(at(items, i), type), literal(null, type)),
  );
}

function searching(items: Expr, call: LibraryCall): Expr {
  call.atMost(1);
  const { name, scope } = call;
  const backwards = /last/i.test(name);
  const notNegative = (i: Expr): Expr => op("ge", BOOL, i, int(0));
  return share(items, "items", (xs) => {
    if (name === "at")
      return itemOrNull(xs, fromEnd(xs, call.integer(0)), (i) =>
        isNatural(i)
          ? op("lt", BOOL, i, lengthOf(xs))
          : and(notNegative(i), op("lt", BOOL, i, lengthOf(xs))),
      );
    if (name.endsWith("Of"))
      return share(call.value(0), "wanted", (wanted) =>
        firstIndex(xs, (i) => strictlyEqual(at(xs, i), wanted, call.nameNode, scope), backwards),
      );
    const index = firstIndex(xs, (i) => call.test([at(xs, i), i, xs]), backwards);
    return name.endsWith("Index") ? index : itemOrNull(xs, index, notNegative);
  });
}

function includes(items: Expr, call: LibraryCall): Expr {
  call.atMost(1);
  const wanted = call.value(0);
  // Called only to refuse a comparison by identity.
  strictlyEqual(at(items, int(0)), wanted, call.nameNode, call.scope);
  return op("has", BOOL, ...withElement(asSet(items, call.scope), call, wanted));
}

/** The index that `at`, `find` or `findLast` selects, or the indices that `filter` keeps. */
export function indexBy(items: Expr, call: LibraryCall): Expr {
  call.atMost(1);
  if (call.name === "at") return fromEnd(items, call.integer(0));
  const test = (i: Expr): Expr => call.test([at(items, i), i, items]);
  return call.name === "filter"
    ? call.over("filter", indicesOf(items), test, 1)
    : firstIndex(items, test, call.name === "findLast");
}

/** `keys()`, `values()` or `entries()`. */
function iterated(items: Expr, call: LibraryCall): Expr {
  requireConsumed(call.node);
  if (call.name !== "entries") return call.name === "keys" ? indicesOf(items) : items;
  return share(items, "items", (xs) =>
    over("map", "i", indicesOf(xs), (i) => tupleOf([i, at(xs, i)])),
  );
}

export function concatenated(items: Expr, call: LibraryCall): Expr {
  const all = [items, ...call.node.arguments.map((_, i) => flattened(call.value(i), call))];
  if (all.some(isUnorderedArray)) return concatUnordered(all, call.scope);
  return combined("concat", unify(call.types, all));
}

export function arrayMethod(owner: Expr, call: LibraryCall): Expr {
  const items = atNamedType(call.types, asSequence(owner, call.scope));
  const compiled = call.dispatch({
    map: () => iterate("map", items, call),
    flatMap: () => iterate("flatMap", items, call),
    filter: () => iterate("filter", items, call),
    some: () => iterate("any", items, call),
    every: () => iterate("all", items, call),
    reduce: () => reduce(items, call),
    reduceRight: () => reduce(items, call),
    includes: () => includes(items, call),
    at: () => searching(items, call),
    find: () => searching(items, call),
    findLast: () => searching(items, call),
    findIndex: () => searching(items, call),
    findLastIndex: () => searching(items, call),
    indexOf: () => searching(items, call),
    lastIndexOf: () => searching(items, call),
    keys: () => iterated(items, call),
    values: () => iterated(items, call),
    entries: () => iterated(items, call),
    slice: () => slice(items, call),
    toSpliced: () => spliced(items, call),
    toReversed: () => op("reverse", items.type, items),
    toSorted: () => sortedSequence(items, call),
    concat: () => concatenated(items, call),
    flat: () => {
      call.atMost(0);
      return over("flatMap", "row", items, (row) => flattened(row, call));
    },
    with: () => {
      const [index, value] = [call.integer(0), call.value(1)];
      const of = widened(items, [value], call);
      return positioned(coerce(items, seqType(of)), [index], (xs, i) =>
        op("replace", xs.type, xs, i, coerce(value, of)),
      );
    },
  });
  return compiled ?? call.unsupported("an array");
}
