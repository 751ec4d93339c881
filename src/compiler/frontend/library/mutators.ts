/** The methods that change their owner in place, as the value that they leave it with. */
import { collection, elementType, hasKey, int, lengthOf, op, over, plus } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, seqType } from "../../ir/types.js";
import { asSequence, asSet, gather } from "../expressions/collections.js";
import type { MutatorEffect } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { coerce, unify } from "../terms/coerce.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { isNatural } from "../terms/naturals.js";
import { itemOrUndefined } from "../terms/optional-lookups.js";
import { formOf } from "../types/basic.js";
import { join } from "../types/join.js";
import { fromEnd, spliced } from "./arrays.js";
import { withCopy, withoutCopy } from "./bags.js";
import type { Call } from "./call.js";
import { unorderedArrayMethod } from "./unordered-arrays.js";
import { put, withKey } from "./maps.js";
import { withElement } from "./sets.js";
import { sortedSequence } from "./sorting.js";

const reordering = (next: Expr): MutatorEffect => ({
  next,
  result: () => next,
  moves: true,
  resizes: false,
});
const removing = (next: Expr, result: () => Expr): MutatorEffect => ({
  next,
  result,
  moves: true,
  resizes: true,
});
const adding = (next: Expr, result: () => Expr): MutatorEffect => ({
  next,
  result,
  moves: false,
  resizes: true,
});

function pushed(items: Expr, call: Call): Expr {
  const [old, more] = unify(call.types, [
    items,
    asSequence(gather("seq", call.node.arguments, call.scope), call.scope, call.node),
  ]);
  if (call.name === "unshift") return op("concat", old.type, more, old);
  const isOne = more.kind === "collection" && more.items.length === 1;
  return isOne ? op("append", old.type, old, more.items[0]) : op("concat", old.type, old, more);
}

/** What `splice` takes out. */
function cutOut(items: Expr, call: Call): Expr {
  const start = fromEnd(items, call.integer(0));
  const rest = op(
    "drop",
    items.type,
    items,
    isNatural(start) ? start : op("greatest", INT, start, int(0)),
  );
  return call.count > 1 ? op("take", items.type, rest, call.integer(1)) : rest;
}

function ofArray(owner: Expr, call: Call): MutatorEffect {
  const items = asSequence(owner, call.scope, call.node);
  const { type } = items;
  const last = plus(lengthOf(items), -1);
  if (owner.type.kind === "tuple" && !["sort", "reverse", "fill"].includes(call.name))
    refuse(
      call.nameNode,
      "mixed-types",
      "this changes the length of a tuple",
      "Declare it as an array.",
    );
  switch (call.name) {
    case "push":
    case "unshift": {
      const next = pushed(items, call);
      return { ...adding(next, () => lengthOf(next)), moves: call.name === "unshift" };
    }
    case "pop":
      return removing(op("take", type, items, last), () => itemOrUndefined(items, last));
    case "shift":
      return removing(op("drop", type, items, int(1)), () => itemOrUndefined(items, int(0)));
    case "splice":
      return removing(spliced(items, call), () => cutOut(items, call));
    case "sort":
      return reordering(sortedSequence(items, call));
    case "reverse":
      return reordering(op("reverse", type, items));
    case "fill": {
      call.atMost(1);
      const value = call.value(0);
      const of = join(call.types, [elementType(items), value.type]);
      return reordering(
        coerce(
          over("map", "x", items, () => value),
          seqType(of),
        ),
      );
    }
    default:
      return call.unsupported("an array");
  }
}

function ofSet(owner: Expr, call: Call): MutatorEffect {
  const [set, element] = withElement(asSet(owner, call.scope), call.value(0), call);
  const next = {
    ...op(call.name === "add" ? "insert" : "remove", set.type, set, element),
    type: { ...owner.type, of: element.type },
  } as Expr;
  return adding(next, () => (call.name === "add" ? next : op("has", BOOL, set, element)));
}

function ofMap(owner: Expr, call: Call): MutatorEffect {
  if (formOf(owner.type) === "bag") {
    const next = (call.name === "add" ? withCopy : withoutCopy)(owner, call.value(0), call);
    return adding(next, () => next);
  }
  if (call.name === "set") {
    const next = put(call.types, owner, call.value(0), call.value(1));
    return removing(next, () => next);
  }
  const [map, key] = withKey(call.types, owner, call.value(0));
  return removing(op("delete", map.type, map, key), () => hasKey(map, key));
}

export function mutatorEffect(owner: Expr, call: Call): MutatorEffect {
  const { kind } = owner.type;
  if (isUnorderedArray(owner)) return reordering(unorderedArrayMethod(owner, call));
  if (kind !== "set" && kind !== "map") return ofArray(owner, call);
  if (call.name === "clear") return removing(collection(owner.type, []), () => owner);
  return kind === "set" ? ofSet(owner, call) : ofMap(owner, call);
}
