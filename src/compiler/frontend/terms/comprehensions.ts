/**
 * An array in no known order, such as `[...set]` or `Object.values(r)`. It may be used in any way
 * that cannot show the order. As a value it is a map, from some keys to its elements.
 */
import {
  at,
  below,
  bind,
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
import type { Expr, Variable } from "../../ir/expr.js";
import { BOOL, INT, setType } from "../../ir/types.js";
import { formOf, type MapType, mapType } from "../types/basic.js";
import { coerce } from "./coerce.js";
import { isUseOf } from "./simplify.js";

export interface Listing {
  /** What the rest needs. */
  readonly lets: readonly Definition[];
  readonly variable: Variable;
  /** A set. */
  readonly domain: Expr;
  readonly element: Expr;
  /** How often the element stands there, if not once. */
  readonly copies?: Expr;
}

const views = new WeakMap<Expr, Listing>();

export const isListing = ({ type }: Expr): boolean => formOf(type) === "listing";

/** The same with a key of its own for each copy. */
export function expanded(listing: Listing): Listing {
  const { lets, variable, domain, element, copies } = listing;
  if (!copies) return listing;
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

export function listed(listing: Listing): Expr {
  const { lets, variable, domain, element } = expanded(listing);
  const type = mapType(variable.type, element.type, "listing");
  const value = withLets(lets, { ...bind("toMap", variable, domain, element), type });
  views.set(value, listing);
  return value;
}

/** Runs a new variable over `domain`. */
export function listingOver(
  name: string,
  domain: Expr,
  element: (key: Expr) => Expr,
  lets: Definition[] = [],
): Listing {
  const variable = { name, type: elementType(domain) };
  return { lets, variable, domain, element: element(use(variable)) };
}

/** The values of a map, or what `element` makes of its entries. */
export function entriesOf(source: Expr, element: (key: Expr, value: Expr) => Expr): Listing {
  const lets: Definition[] = [];
  const map = shared(source, "map", lets);
  return listingOver("key", keysOf(map), (key) => element(key, get(map, key)), lets);
}

const pairs = new WeakSet<Expr>();

/** `[key, value]`, which a pattern can take apart without building it. */
export function pairOf(key: Expr, value: Expr): Expr {
  const pair = tupleOf([key, value]);
  pairs.add(pair);
  return pair;
}

export const isPair = (expr: Expr): boolean => pairs.has(expr);

/** What a loop over a set, a bag, a map or a listing visits. */
export function listingOf(value: Expr): Listing {
  const { type } = value;
  const view = views.get(value);
  if (view) return view;
  if (type.kind === "set") return listingOver("x", { ...value, type: setType(type.of) }, (x) => x);
  const { form } = type as MapType;
  if (form === "listing") return entriesOf(value, (_, element) => element);
  if (form !== "bag") return entriesOf(value, pairOf);
  const counts = entriesOf(value, (_, copies) => copies);
  return { ...counts, element: use(counts.variable), copies: counts.element };
}

export function elementsOf({ lets, variable, domain, element }: Listing): Expr {
  return withLets(
    lets,
    isUseOf(variable, element) ? domain : bind("map", variable, domain, element),
  );
}

export function countOf({ lets, variable, domain, copies }: Listing): Expr {
  return withLets(lets, copies ? bind("sum", variable, domain, copies) : op("size", INT, domain));
}

/** A sequence, as if its order were not known. */
export function shuffled(sequence: Expr): Listing {
  const lets: Definition[] = [];
  const items = shared(sequence, "items", lets);
  return listingOver("i", below(lengthOf(items)), (index) => at(items, index), lets);
}

/** How often `wanted` stands in the listing. */
export function occurrences(
  { lets, variable, domain, element, copies = int(1) }: Listing,
  wanted: Expr,
): Expr {
  const isWanted = op("eq", BOOL, coerce(element, wanted.type), wanted);
  return withLets(lets, bind("sum", variable, domain, ifThen(isWanted, copies, int(0))));
}

/** Each of `distinct`, as often as `copies` says. */
export function counted(distinct: Expr, copies: (element: Expr) => Expr): Listing {
  const listing = listingOver("x", distinct, (element) => element);
  return { ...listing, copies: copies(listing.element) };
}

const shortTests = new WeakMap<Expr, Expr>();

/** Notes that an array is not empty, or a length not 0, just if `hasAny` holds. */
export function withShortTest(value: Expr, hasAny: Expr | undefined): Expr {
  if (hasAny) shortTests.set(value, hasAny);
  return value;
}

export const shortTestOf = (value: Expr): Expr | undefined => shortTests.get(value);
