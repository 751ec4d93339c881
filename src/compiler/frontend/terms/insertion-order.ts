/** The order of a `Set` that is made from an array, for the idiom `[...new Set(xs)]`. */
import { ifThen, op, use, collection, elementType } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import { elementSet } from "./comprehensions.js";

const sources = new WeakMap<Expr, Expr>();

/** Records that `set` was given the elements of the sequence `items`, in that order. */
export function filledFrom(items: Expr, set: Expr): Expr {
  sources.set(set, items);
  return set;
}

/** The elements of a set in the order in which each was first added. Null if that is not known. */
export function inInsertionOrder(set: Expr): Expr | null {
  const items = sources.get(set);
  if (!items) return null;
  const { type } = items;
  const accumulator = { name: "distinct", type };
  const variable = { name: "x", type: elementType(items) };
  const [soFar, x] = [use(accumulator), use(variable)];
  const body = ifThen(op("has", BOOL, elementSet(soFar), x), soFar, op("append", type, soFar, x));
  const initial = collection(type, []);
  return { kind: "fold", accumulator, variable, domain: items, initial, body, type };
}
