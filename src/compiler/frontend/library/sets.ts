/** Compiles the methods of `SetOf`. */
import { elementType, op, share } from "../../ir/build.js";
import type { Expr, Op } from "../../ir/expr.js";
import { BOOL, INT, seqType, setType, type Type } from "../../ir/types.js";
import { atNamedType, coerce, unify } from "../terms/coerce.js";
import { asSet } from "../expressions/collections.js";
import { join } from "../types/join.js";
import type { LibraryCall } from "./call.js";

/** Coerces `set` and `element` to a common element type. */
export function withElement(set: Expr, element: Expr, call: LibraryCall): [Expr, Expr] {
  const type = join(call.types, [elementType(set), element.type]);
  return [coerce(set, setType(type)), coerce(element, type)];
}

/** `minBy` and `maxBy`. Partial unless exactly one element has the best key. */
function extremeBy(owner: Expr, call: LibraryCall): Expr {
  const key = (x: Expr): Expr => call.amount([x]);
  return share(owner, "elements", (set) =>
    share(
      op(call.name === "minBy" ? "min" : "max", INT, call.over("map", set, key)),
      "best",
      (best) =>
        op(
          "only",
          elementType(set),
          call.over("filter", set, (x) => op("eq", BOOL, key(x), best)),
        ),
    ),
  );
}

export function setMethod(owner: Expr, call: LibraryCall): Expr {
  const set = atNamedType(call.types, asSet(owner, call.scope));
  const of = elementType(set);
  const applied = (name: Op, args: Expr[], type?: Type): Expr =>
    op(name, type ?? args[0].type, ...args);
  const element = (): Expr[] => withElement(set, call.value(0), call);
  const both = (): Expr[] => unify(call.types, [set, call.value(0)]);
  const integers = (): Expr => coerce(set, setType(INT));

  switch (call.name) {
    case "isEmpty":
      return op("isEmpty", BOOL, set);
    case "has":
      return applied("has", element(), BOOL);
    case "with":
      return applied("insert", element());
    case "without":
      return applied("remove", element());
    case "union":
    case "intersection":
    case "difference":
      return applied(call.name, both());
    case "isSubsetOf":
      return applied("isSubset", both(), BOOL);
    case "isDisjointFrom":
      return op("isEmpty", BOOL, applied("intersection", both()));

    case "count":
      return op("size", INT, call.testing(set, "filter"));
    case "filter":
    case "some":
    case "every":
      return call.testing(set);
    case "map":
    case "toMap":
      return call.over(call.name, set, (x) => call.result([x]));
    case "flatMap":
      return call.over("flatMap", set, (x) => asSet(call.result([x]), call.scope));
    case "sum":
      return call.over("sum", set, (x) => call.amount([x]));
    case "min":
    case "max":
      return op(call.name, INT, integers());
    case "minBy":
    case "maxBy":
      return extremeBy(set, call);
    case "sorted":
      return op("sorted", seqType(INT), integers());
    case "only":
      return op("only", of, set);
    case "subsets":
      return op("subsets", setType(set.type), set);
    case "product": {
      const other = atNamedType(call.types, asSet(call.value(0), call.scope));
      return op("product", setType({ kind: "tuple", items: [of, elementType(other)] }), set, other);
    }
    default:
      return call.unsupported("a set");
  }
}
