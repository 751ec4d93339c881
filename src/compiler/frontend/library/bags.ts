/** Compiles the methods of `BagOf`, which is a map from each element to its positive count. */
import { get, hasKey, ifThen, int, keysOf, op, over, plus, share, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, setType, type Type } from "../../ir/types.js";
import { asComprehension } from "../expressions/collections.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { comprehensionOf, elementsOf, occurrences } from "../terms/comprehensions.js";
import { formOf, mapType, type MapType } from "../types/basic.js";
import { joinOf } from "../types/join.js";
import type { LibraryCall } from "./call.js";
import { withKey } from "./maps.js";

const asBag = (counts: Expr): Expr => ({
  ...counts,
  type: mapType((counts.type as MapType).key, INT, "bag"),
});

const DEFINITIONS = {
  Copies: (bag: Expr, x: Expr): Expr => ifThen(hasKey(bag, x), get(bag, x), int(0)),
  BagWith: (bag: Expr, x: Expr): Expr =>
    op("put", bag.type, bag, x, plus(DEFINITIONS.Copies(bag, x), 1)),
  BagWithout: (bag: Expr, x: Expr): Expr =>
    ifThen(
      op("gt", BOOL, DEFINITIONS.Copies(bag, x), int(1)),
      op("put", bag.type, bag, x, plus(get(bag, x), -1)),
      op("delete", bag.type, bag, x),
    ),
};

/** A call of one of the `DEFINITIONS`, which is instantiated once for each element type. */
function applied(
  name: keyof typeof DEFINITIONS,
  owner: Expr,
  element: Expr,
  call: LibraryCall,
): Expr {
  const [bag, x] = withKey(call.types, owner, atNamedType(call.types, element));
  const parameters = [
    { name: "bag", type: bag.type },
    { name: "x", type: x.type },
  ];
  const body = DEFINITIONS[name](use(parameters[0]), use(parameters[1]));
  const { definitions } = call.scope.compilation;
  return definitions.added(
    name,
    call.node,
    parameters,
    body.type,
    () => body,
    call.types.keyOf(bag.type),
  )([bag, x]);
}

export const withCopy = (bag: Expr, element: Expr, call: LibraryCall): Expr =>
  applied("BagWith", bag, element, call);
export const withoutCopy = (bag: Expr, element: Expr, call: LibraryCall): Expr =>
  applied("BagWithout", bag, element, call);

/** The multiset union of some arrays, sets or bags. */
export function bagOfAll(sources: readonly Expr[], call: LibraryCall): Expr {
  const comprehensions = sources.map((source) => asComprehension(source, call.scope));
  const of: Type = call.types.toNamed(
    joinOf(
      call.types,
      comprehensions.map(({ element }) => element),
    ),
  );
  const distinct = comprehensions
    .map((one) => coerce(elementsOf(one), setType(of)))
    .reduce((a, b) => op("union", a.type, a, b));
  const copies = (x: Expr, i: number): Expr =>
    formOf(sources[i].type) === "bag"
      ? applied("Copies", sources[i], x, call)
      : occurrences(comprehensions[i], x);
  return asBag(
    over("toMap", "x", distinct, (x) =>
      sources.map((_, i) => copies(x, i)).reduce((a, b) => op("add", INT, a, b)),
    ),
  );
}

export function bagMethod(written: Expr, call: LibraryCall): Expr {
  const owner = atNamedType(call.types, written);
  const total = (amount: (x: Expr, copies: Expr) => Expr): Expr =>
    share(owner, "bag", (bag) => call.over("sum", keysOf(bag), (x) => amount(x, get(bag, x))));
  switch (call.name) {
    case "isEmpty":
      return op("isEmpty", BOOL, keysOf(owner));
    case "distinct":
      return elementsOf(comprehensionOf(owner));
    case "has":
      return hasKey(...withKey(call.types, owner, call.value(0)));
    case "copies":
      return applied("Copies", owner, call.value(0), call);
    case "with":
      return withCopy(owner, call.value(0), call);
    case "without":
      return withoutCopy(owner, call.value(0), call);
    case "union":
      return share(owner, "bag", (bag) =>
        share(call.value(0), "other", (other) => bagOfAll([bag, other], call)),
      );
    case "some":
    case "every":
      return call.testing(keysOf(owner));
    case "count":
      return total((x, copies) => ifThen(call.test([x]), copies, int(0)));
    case "sum":
      return total((x, copies) => op("mul", INT, copies, call.amount([x])));
    case "filter":
      return share(owner, "bag", (bag) => {
        const kept = call.testing(keysOf(bag));

        return asBag(over("toMap", "x", kept, (x) => get(bag, x)));
      });
    default:
      return call.unsupported("a bag");
  }
}
