/** Compiles the mutating methods (`push`, `add`, …) to the receiver's next value and a result. */
import { collection, hasKey, int, lengthOf, op, over, plus } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, seqType } from "../../ir/types.js";
import { asSequence, asSet, gather } from "../expressions/collections.js";
import type { MutatorEffect } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { coerce, unify } from "../terms/coerce.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { atLeastZero } from "../terms/naturals.js";
import { itemOrUndefined } from "../terms/optional-lookups.js";
import { formOf } from "../types/basic.js";
import { fromEnd, spliced, widened } from "./arrays.js";
import { bagCall } from "./bags.js";
import type { LibraryCall } from "./call.js";
import { unorderedArrayMethod } from "./unordered-arrays.js";
import { keyed, put } from "./maps.js";
import { withElement } from "./sets.js";
import { sortedSequence } from "./sorting.js";

const effect =
  (moves: boolean, resizes: boolean) =>
  (next: Expr, result = (): Expr => next): MutatorEffect => ({ next, result, moves, resizes });
const reordering = effect(true, false);
const removing = effect(true, true);
const adding = effect(false, true);

function pushed(items: Expr, call: LibraryCall): Expr {
  const given = asSequence(gather("seq", call.node.arguments, call.scope), call.scope, call.node);
  const [old, more] = unify(call.types, [items, given]);
  if (call.name === "unshift") return op("concat", old.type, more, old);
  const isOne = more.kind === "collection" && more.items.length === 1;
  return isOne ? op("append", old.type, old, more.items[0]) : op("concat", old.type, old, more);
}

/** The elements that `splice` removes. */
function cutOut(items: Expr, call: LibraryCall): Expr {
  const rest = op("drop", items.type, items, atLeastZero(fromEnd(items, call.integer(0))));
  return call.count > 1 ? op("take", items.type, rest, call.integer(1)) : rest;
}

function ofArray(owner: Expr, call: LibraryCall): MutatorEffect {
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
  const grown = (next: Expr): MutatorEffect => adding(next, () => lengthOf(next));
  const compiled = call.dispatch({
    push: () => grown(pushed(items, call)),
    unshift: () => ({ ...grown(pushed(items, call)), moves: true }),
    pop: () => removing(op("take", type, items, last), () => itemOrUndefined(items, last)),
    shift: () => removing(op("drop", type, items, int(1)), () => itemOrUndefined(items, int(0))),
    splice: () => removing(spliced(items, call), () => cutOut(items, call)),
    sort: () => reordering(sortedSequence(items, call)),
    reverse: () => reordering(op("reverse", type, items)),
    fill: () => {
      call.atMost(1);
      const value = call.value(0);
      const filled = over("map", "x", items, () => value);
      return reordering(coerce(filled, seqType(widened(items, [value], call))));
    },
  });
  return compiled ?? call.unsupported("an array");
}

function ofSet(owner: Expr, call: LibraryCall): MutatorEffect {
  const [set, element] = withElement(asSet(owner, call.scope), call);
  const next = {
    ...op(call.name === "add" ? "insert" : "remove", set.type, set, element),
    type: { ...owner.type, of: element.type },
  } as Expr;
  return adding(next, () => (call.name === "add" ? next : op("has", BOOL, set, element)));
}

function ofMap(owner: Expr, call: LibraryCall): MutatorEffect {
  if (formOf(owner.type) === "bag")
    return adding(
      bagCall(call.name === "add" ? "BagWith" : "BagWithout", owner, call.value(0), call),
    );
  if (call.name === "set") return removing(put(call.types, owner, call.value(0), call.value(1)));
  const [map, key] = keyed(owner, call);
  return removing(op("delete", map.type, map, key), () => hasKey(map, key));
}

export function mutatorEffect(owner: Expr, call: LibraryCall): MutatorEffect {
  const { kind } = owner.type;
  if (isUnorderedArray(owner)) return reordering(unorderedArrayMethod(owner, call));
  if (kind !== "set" && kind !== "map") return ofArray(owner, call);
  if (call.name === "clear") return removing(collection(owner.type, []), () => owner);
  return kind === "set" ? ofSet(owner, call) : ofMap(owner, call);
}
