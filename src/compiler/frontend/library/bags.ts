/** Compiles the methods of `BagOf`, which is a map from each element to its positive count. */
import { get, hasKey, ifThen, int, keysOf, op, over, plus, share, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, setType } from "../../ir/types.js";
import { asComprehension, combined } from "../expressions/collections.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { comprehensionOf, elementsOf, occurrences } from "../terms/comprehensions.js";
import { formOf, mapType, type MapType } from "../types/basic.js";
import { joinOf } from "../types/join.js";
import type { LibraryCall } from "./call.js";
import { keyed, withKey } from "./maps.js";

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

type Operation = keyof typeof DEFINITIONS;

/** A call of one of the `DEFINITIONS`, which is instantiated once for each element type. */
export function bagCall(name: Operation, owner: Expr, element: Expr, call: LibraryCall): Expr {
  const [bag, x] = withKey(call.types, owner, atNamedType(call.types, element));
  const parameters = [
    { name: "bag", type: bag.type },
    { name: "x", type: x.type },
  ];
  const body = DEFINITIONS[name](use(parameters[0]), use(parameters[1]));
  const { definitions } = call.scope.compilation;
  const key = call.types.keyOf(bag.type);
  return definitions.added(name, call.node, parameters, body.type, () => body, key)([bag, x]);
}

/** The multiset union of some arrays, sets or bags. */
export function bagOfAll(sources: readonly Expr[], call: LibraryCall): Expr {
  const comprehensions = sources.map((source) => asComprehension(source, call.scope));
  const elements = comprehensions.map(({ element }) => element);
  const type = setType(call.types.toNamed(joinOf(call.types, elements)));
  const sets = comprehensions.map((one) => coerce(elementsOf(one), type));
  const copies = (x: Expr): Expr[] =>
    sources.map((source, i) =>
      formOf(source.type) === "bag"
        ? bagCall("Copies", source, x, call)
        : occurrences(comprehensions[i], x),
    );
  return asBag(over("toMap", "x", combined("union", sets), (x) => combined("add", copies(x))));
}

export function bagMethod(written: Expr, call: LibraryCall): Expr {
  const owner = atNamedType(call.types, written);
  const total = (amount: (x: Expr, copies: Expr) => Expr): Expr =>
    share(owner, "bag", (bag) => call.over("sum", keysOf(bag), (x) => amount(x, get(bag, x))));
  const compiled = call.dispatch({
    isEmpty: () => op("isEmpty", BOOL, keysOf(owner)),
    distinct: () => elementsOf(comprehensionOf(owner)),
    has: () => hasKey(...keyed(owner, call)),
    copies: () => bagCall("Copies", owner, call.value(0), call),
    with: () => bagCall("BagWith", owner, call.value(0), call),
    without: () => bagCall("BagWithout", owner, call.value(0), call),
    union: () =>
      share(owner, "bag", (bag) =>
        share(call.value(0), "other", (other) => bagOfAll([bag, other], call)),
      ),
    some: () => call.testing("any", keysOf(owner)),
    every: () => call.testing("all", keysOf(owner)),
    count: () => total((x, copies) => ifThen(call.test([x]), copies, int(0))),
    sum: () => total((x, copies) => op("mul", INT, copies, call.amount([x]))),
    filter: () =>
      share(owner, "bag", (bag) =>
        asBag(over("toMap", "x", call.testing("filter", keysOf(bag)), (x) => get(bag, x))),
      ),
  });
  return compiled ?? call.unsupported("a bag");
}
