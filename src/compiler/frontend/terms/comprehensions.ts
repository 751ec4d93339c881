/**
 * Unordered arrays, such as `[...set]` or `Object.values(r)`. A model may use them in any way that
 * cannot observe their order. Each is represented as a bag comprehension over a set. Its IR value
 * is a map from that set to the elements.
 */
import {
  at,
  below,
  bind,
  collection,
  type Definition,
  elementType,
  get,
  ifThen,
  int,
  item,
  keysOf,
  lengthOf,
  op,
  over,
  shared,
  tupleOf,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { BOOL, INT, setType } from "../../ir/types.js";
import { formOf, mapType, type MapType } from "../types/basic.js";
import { coerce } from "./coerce.js";
import { isMutable } from "./variables.js";

export interface BagComprehension {
  /** Definitions that the other fields use. */
  readonly lets: readonly Definition[];
  readonly variable: Variable;
  /** A set. */
  readonly domain: Expr;
  readonly element: Expr;
  /** The element's multiplicity, if that is not 1. */
  readonly copies?: Expr;
}

const views = new WeakMap<Expr, BagComprehension>();

export const isUnorderedArray = ({ type }: Expr): boolean => formOf(type) === "unordered";

/** The same comprehension without `copies`: each copy gets a key of its own. */
export function expanded(comprehension: BagComprehension): BagComprehension {
  const { lets, variable, domain, element, copies } = comprehension;
  if (!copies) return comprehension;
  const numbered = over("map", "copy", op("range", setType(INT), int(1), copies), (copy) =>
    tupleOf([use(variable), copy]),
  );
  const key = { name: "copy", type: elementType(numbered) };
  return {
    lets,
    variable: key,
    domain: bind("flatMap", variable, domain, numbered),
    element: withLets([{ variable, value: item(use(key), 0) }], element),
  };
}

export function unorderedArray(comprehension: BagComprehension): Expr {
  const { lets, variable, domain, element } = expanded(comprehension);
  const type = mapType(variable.type, element.type, "unordered");
  const value = withLets(lets, { ...bind("toMap", variable, domain, element), type });
  views.set(value, comprehension);
  return value;
}

/** A comprehension over `domain`, with a new variable. */
export function comprehensionOver(
  name: string,
  domain: Expr,
  element: (key: Expr) => Expr,
  lets: Definition[] = [],
): BagComprehension {
  const variable = { name, type: elementType(domain) };
  return { lets, variable, domain, element: element(use(variable)) };
}

/** A comprehension of `element(key, value)` over a map. */
export function entriesOf(
  source: Expr,
  element: (key: Expr, value: Expr) => Expr,
): BagComprehension {
  const lets: Definition[] = [];
  const map = shared(source, "map", lets);
  return comprehensionOver("key", keysOf(map), (key) => element(key, get(map, key)), lets);
}

const pairs = new WeakSet<Expr>();

/** The tuple `[key, value]`, marked so that a pattern can destructure it without building it. */
export function pairOf(key: Expr, value: Expr): Expr {
  const pair = tupleOf([key, value]);
  pairs.add(pair);
  return pair;
}

export const isPair = (expr: Expr): boolean => pairs.has(expr);

/** The elements that iterating a set, a bag, a map or an unordered array visits. */
export function comprehensionOf(value: Expr): BagComprehension {
  const { type } = value;
  const view = views.get(value);
  if (view) return view;
  if (type.kind === "set")
    return comprehensionOver("x", { ...value, type: setType(type.of) }, (x) => x);
  const { form } = type as MapType;
  if (form === "unordered") return entriesOf(value, (_, element) => element);
  if (form !== "bag") return entriesOf(value, pairOf);
  const counts = entriesOf(value, (_, copies) => copies);
  return { ...counts, element: use(counts.variable), copies: counts.element };
}

/** A set of tuples that each hold their own key, such as `m.entries()`, as an image of those keys. */
function keyedTuples(set: Expr): BagComprehension | null {
  if (set.kind === "let") {
    const inner = isMutable(set.variable) ? null : keyedTuples(set.body);
    return (
      inner && { ...inner, lets: [{ variable: set.variable, value: set.value }, ...inner.lets] }
    );
  }
  if (set.kind !== "bind") return null;
  const { binder, variable, domain, body } = set;
  if (binder === "filter") {
    const all = keyedTuples(domain);
    const test = all && withLets([{ variable, value: all.element }], body);
    return test && { ...all, domain: bind("filter", all.variable, all.domain, test) };
  }
  const isKeyed =
    binder === "map" &&
    body.kind === "collection" &&
    body.type.kind === "tuple" &&
    body.items.some((part) => isUseOf(variable, part));
  return isKeyed ? { lets: [], variable, domain, element: body } : null;
}

/** The same comprehension over a map's keys, if it is over that map's entries. */
export function overMapKeys({
  lets,
  variable,
  domain,
  element,
  copies,
}: BagComprehension): BagComprehension | null {
  const entries = copies ? null : keyedTuples(domain);
  return (
    entries && {
      ...entries,
      lets: [...lets, ...entries.lets],
      element: withLets([{ variable, value: entries.element }], element),
    }
  );
}

/** `domain.map(variable => body)`, or `domain` itself under the identity. */
export const imageOf = (variable: Variable, domain: Expr, body: Expr): Expr =>
  isUseOf(variable, body) ? domain : bind("map", variable, domain, body);

export function elementsOf({ lets, variable, domain, element }: BagComprehension): Expr {
  return withLets(lets, imageOf(variable, domain, element));
}

export function countOf({ lets, variable, domain, copies }: BagComprehension): Expr {
  return withLets(lets, copies ? bind("sum", variable, domain, copies) : op("size", INT, domain));
}

/** A sequence as a comprehension over its indices. */
export function forgetOrder(sequence: Expr): BagComprehension {
  const lets: Definition[] = [];
  const items = shared(sequence, "items", lets);
  return comprehensionOver("i", below(lengthOf(items)), (index) => at(items, index), lets);
}

/** The multiplicity of `wanted`. */
export function occurrences(
  { lets, variable, domain, element, copies = int(1) }: BagComprehension,
  wanted: Expr,
): Expr {
  const isWanted = op("eq", BOOL, coerce(element, wanted.type), wanted);
  return withLets(lets, bind("sum", variable, domain, ifThen(isWanted, copies, int(0))));
}

/** The elements of `distinct`, each with the multiplicity `copies`. */
export function counted(distinct: Expr, copies: (element: Expr) => Expr): BagComprehension {
  const comprehension = comprehensionOver("x", distinct, (element) => element);
  return { ...comprehension, copies: copies(comprehension.element) };
}

const nonEmptyTests = new WeakMap<Expr, Expr>();

/** Attaches to an array, or to its length, a cheaper test that it is not empty. */
export function withNonEmptyTest(value: Expr, hasAny: Expr | undefined): Expr {
  if (hasAny) nonEmptyTests.set(value, hasAny);
  return value;
}

export const nonEmptyTestOf = (value: Expr): Expr | undefined => nonEmptyTests.get(value);

/** The elements of a sequence, as a set. */
export function elementSet(sequence: Expr): Expr {
  const type = setType(elementType(sequence));
  return sequence.kind === "collection"
    ? collection(type, sequence.items)
    : op("elements", type, sequence);
}
