/** Compiles the methods of `SetOf`. */
import { elementType, op, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, seqType, setType } from "../../ir/types.js";
import { atNamedType, coerce, unify } from "../terms/coerce.js";
import { asSet, combined } from "../expressions/collections.js";
import { join } from "../types/join.js";
import type { LibraryCall } from "./call.js";

/** Coerces `set` and an element, by default the first argument, to a common element type. */
export function withElement(set: Expr, call: LibraryCall, element = call.value(0)): [Expr, Expr] {
  const type = join(call.types, [elementType(set), element.type]);
  return [coerce(set, setType(type)), coerce(element, type)];
}

/** `minBy` and `maxBy`. Partial unless exactly one element has the best key. */
function extremeBy(owner: Expr, call: LibraryCall): Expr {
  const key = (x: Expr): Expr => call.amount([x]);
  return share(owner, "elements", (set) => {
    const extreme = op(call.name === "minBy" ? "min" : "max", INT, call.over("map", set, key));
    return share(extreme, "best", (best) => {
      const winners = call.over("filter", set, (x) => op("eq", BOOL, key(x), best));
      return op("only", elementType(set), winners);
    });
  });
}

export function setMethod(owner: Expr, call: LibraryCall): Expr {
  const set = atNamedType(call.types, asSet(owner, call.scope));
  const of = elementType(set);
  const both = (): Expr[] => unify(call.types, [set, call.value(0)]);
  const integers = (): Expr => coerce(set, setType(INT));
  const compiled = call.dispatch({
    isEmpty: () => op("isEmpty", BOOL, set),
    has: () => op("has", BOOL, ...withElement(set, call)),
    with: () => combined("insert", withElement(set, call)),
    without: () => combined("remove", withElement(set, call)),
    union: () => combined("union", both()),
    intersection: () => combined("intersection", both()),
    difference: () => combined("difference", both()),
    isSubsetOf: () => op("isSubset", BOOL, ...both()),
    isDisjointFrom: () => op("isEmpty", BOOL, combined("intersection", both())),
    count: () => op("size", INT, call.testing("filter", set)),
    filter: () => call.testing("filter", set),
    some: () => call.testing("any", set),
    every: () => call.testing("all", set),
    map: () => call.over("map", set, (x) => call.result([x])),
    toMap: () => call.over("toMap", set, (x) => call.result([x])),
    flatMap: () => call.over("flatMap", set, (x) => asSet(call.result([x]), call.scope)),
    sum: () => call.over("sum", set, (x) => call.amount([x])),
    min: () => op("min", INT, integers()),
    max: () => op("max", INT, integers()),
    minBy: () => extremeBy(set, call),
    maxBy: () => extremeBy(set, call),
    sorted: () => op("sorted", seqType(INT), integers()),
    only: () => op("only", of, set),
    subsets: () => op("subsets", setType(set.type), set),
    product: () => {
      const other = call.set(0);
      return op("product", setType({ kind: "tuple", items: [of, elementType(other)] }), set, other);
    },
  });
  return compiled ?? call.unsupported("a set");
}
