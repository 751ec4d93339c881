/** Compiles the methods of `MapOf`. */
import { bind, get, hasKey, keysOf, op, over, share, tupleOf, use } from "../../ir/build.js";
import type { Binder, Expr } from "../../ir/expr.js";
import { BOOL, INT, setType } from "../../ir/types.js";
import { combined } from "../expressions/collections.js";
import { conditional } from "../expressions/expressions.js";
import { coerce } from "../terms/coerce.js";
import { entriesOf, unorderedArray } from "../terms/comprehensions.js";
import { mapType, type MapType, NEVER } from "../types/basic.js";
import { join } from "../types/join.js";
import type { TypeTable } from "../types/table.js";
import type { LibraryCall } from "./call.js";
import { withElement } from "./sets.js";

const typeOf = (map: Expr): MapType =>
  map.type.kind === "map" ? map.type : { kind: "map", key: map.type, value: map.type };

/** Coerces `map` and `key` to a common key type, and widens the map's values to include `value`. */
export function withKey(table: TypeTable, map: Expr, key: Expr, value = NEVER): [Expr, Expr] {
  const type = typeOf(map);
  const keyType = join(table, [type.key, key.type]);
  const wider = mapType(keyType, join(table, [type.value, value]), type.form);
  return [coerce(map, wider), coerce(key, keyType)];
}

export function put(table: TypeTable, owner: Expr, given: Expr, value: Expr): Expr {
  const [map, key] = withKey(table, owner, given, value.type);
  return op("put", map.type, map, key, coerce(value, typeOf(map).value));
}

function getOr(owner: Expr, call: LibraryCall): Expr {
  const [wide, given] = keyed(owner, call);
  const fallback = call.value(1);
  return share(wide, "map", (map) =>
    share(given, "key", (key) =>
      conditional(hasKey(map, key), get(map, key), fallback, call.scope),
    ),
  );
}

/** `withKey` for the first argument of `call`. */
export const keyed = (map: Expr, call: LibraryCall): [Expr, Expr] =>
  withKey(call.types, map, call.value(0));

/** Runs the callback, which takes a value and its key, over the keys. */
function overKeys(binder: Binder, map: Expr, call: LibraryCall): Expr {
  const variable = call.variable(1, typeOf(map).key, "key");
  const args = [get(map, use(variable)), use(variable)];
  const body =
    binder === "toMap" ? call.result(args) : binder === "sum" ? call.amount(args) : call.test(args);
  return bind(binder, variable, keysOf(map), body);
}

export function mapMethod(written: Expr, type: MapType, call: LibraryCall): Expr {
  const owner = coerce(written, call.types.toNamed(type));
  const withMap = (body: (map: Expr) => Expr): Expr => share(owner, "map", body);
  const compiled = call.dispatch({
    isEmpty: () => op("isEmpty", BOOL, keysOf(owner)),
    has: () => op("has", BOOL, ...withElement(keysOf(owner), call)),
    get: () => get(...keyed(owner, call)),
    getOr: () => getOr(owner, call),
    with: () => put(call.types, owner, call.value(0), call.value(1)),
    without: () => combined("delete", keyed(owner, call)),
    keys: () => keysOf(owner),
    values: () => unorderedArray(entriesOf(owner, (_, value) => value)),
    valueSet: () => op("values", setType(typeOf(owner).value), owner),
    entries: () =>
      withMap((map) => over("map", "key", keysOf(map), (key) => tupleOf([key, get(map, key)]))),
    count: () => withMap((map) => op("size", INT, overKeys("filter", map, call))),
    sum: () => withMap((map) => overKeys("sum", map, call)),
    mapValues: () => withMap((map) => overKeys("toMap", map, call)),
    some: () => withMap((map) => overKeys("any", map, call)),
    every: () => withMap((map) => overKeys("all", map, call)),
    filter: () =>
      withMap((map) => over("toMap", "key", overKeys("filter", map, call), (key) => get(map, key))),
  });
  return compiled ?? call.unsupported("a map");
}
