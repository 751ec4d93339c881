/** Compiles the construction of a map or object from pairs, and the values of an enum. */
import { ts } from "ts-morph";
import {
  bind,
  collection,
  elementType,
  int,
  literal,
  over,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr } from "../../ir/expr.js";
import { INT, seqType, STRING } from "../../ir/types.js";
import { itemAt } from "../expressions/access.js";
import { asSequence, isUnordered, refuseOrder } from "../expressions/collections.js";
import { asKey } from "../expressions/object-keys.js";
import type { Scope } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import { coerce, requireDefined } from "../terms/coerce.js";
import { type BagComprehension, comprehensionOf } from "../terms/comprehensions.js";
import { reduced, replaced, unfolded } from "../terms/commutativity/unfold.js";
import { reads } from "../terms/variables.js";
import { domainAsSet } from "../terms/generator-queries.js";
import { isBottom, isText, mapType, type MapType, NEVER, NUMERAL } from "../types/basic.js";
import type { LibraryCall } from "./call.js";
import { put } from "./maps.js";

/** The map of the pairs. Null unless the key determines the value, so that order cannot matter. */
function mapOfComprehension(
  { lets, variable, domain, element }: BagComprehension,
  scope: Scope,
  isObject: boolean,
): Expr | null {
  const pair = unfolded(element);
  const [key, value] =
    pair.kind === "collection" ? pair.items : keyAndValue(pair, scope).map(reduced);
  const keyed = (map: Expr): Expr =>
    withLets(
      lets,
      key.type === NUMERAL ? { ...map, type: mapType(isObject ? INT : NUMERAL, value.type) } : map,
    );
  if (isUseOf(variable, key)) return keyed(bind("toMap", variable, domain, value));
  const keys = bind("map", variable, domain, asKey(key));
  const map = over("toMap", "key", keys, (one) => replaced(value, key, { ...one, type: key.type }));
  return map.kind === "bind" && !reads(map.body).has(variable) ? keyed(map) : null;
}

/** The map of `[key, value]` pairs, of which a later one wins. If `isObject`, "1" is the key 1. */
export function mapOfPairs(pairs: Expr, at: ts.Node, scope: Scope, isObject = false): Expr {
  if (isBottom(pairs.type)) return pairs;
  if (isUnordered(pairs))
    return (
      mapOfComprehension(comprehensionOf(pairs), scope, isObject) ??
      refuseOrder(
        at,
        "which of two pairs with one key wins",
        "Map each key to its value, as in keys.map((k) => [k, f(k)]).",
      )
    );
  if (pairs.kind === "bind" && pairs.binder === "map") {
    const { variable, body: element } = pairs;
    const domain = domainAsSet(pairs.domain);
    const direct = mapOfComprehension({ lets: [], variable, domain, element }, scope, isObject);
    if (direct) return direct;
  }
  const added = (map: Expr, pair: Expr): Expr => {
    const [key, value] = keyAndValue(pair, scope);
    return put(scope.types, map, isObject ? asKey(key) : key, value);
  };
  const empty = collection(mapType(NEVER, NEVER), []);
  const domain = asSequence(pairs, scope, at);
  if (domain.kind === "collection") return domain.items.reduce(added, empty);
  const variable = { name: "pair", type: elementType(domain) };
  const { type } = added(empty, use(variable));
  const accumulator = { name: "map", type };
  const [initial, body] = [coerce(empty, type), added(use(accumulator), use(variable))];
  return { kind: "fold", accumulator, variable, domain, initial, body, type };
}

export function fromEntries(call: LibraryCall): Expr {
  const map = mapOfPairs(call.value(0), call.node, call.scope, true);
  if (isBottom(map.type)) return map;
  const { key, value } = map.type as MapType;
  requireDefined({ ...map, type: value });
  if (!isText(key) && key.kind !== "int")
    refuse(
      call.argument(0),
      "mixed-types",
      "the keys of an object must be numbers or strings",
      "Use a MapOf.",
    );
  return coerce(map, mapType(isText(key) ? STRING : INT, value, "dictionary"));
}

/** `Object.values` of a string enum. A numeric enum is refused: its values include its names. */
export function enumValues({ node, scope }: LibraryCall): Expr | null {
  const [given] = node.arguments;
  const declaration = given && declarationOf(scope.checker, given);
  if (!declaration || !ts.isEnumDeclaration(declaration)) return null;
  const blocks = scope.checker.getSymbolAtLocation(declaration.name)?.declarations ?? [];
  const texts = blocks
    .filter(ts.isEnumDeclaration)
    .flatMap(({ members }) => members)
    .map((member) => scope.checker.getConstantValue(member));
  if (!texts.every((text) => typeof text === "string"))
    refuse(
      node,
      "mixed-types",
      "the values of an enum of numbers include the names of its members",
      "List the members in an array.",
    );
  const type = scope.types.enumOf(texts, spanOf(declaration));
  return collection(
    seqType(type),
    texts.map((text) => literal(text, type)),
  );
}

export const keyAndValue = (pair: Expr, scope: Scope): Expr[] =>
  [0, 1].map((i) => (pair.kind === "collection" ? pair.items[i] : itemAt(pair, int(i), scope)));
