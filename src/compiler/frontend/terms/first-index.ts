/** Builds the IR that finds the first matching index of a sequence, and tests nothing after it. */
import { ifThen, int, lengthOf, op, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, seqType } from "../../ir/types.js";
import { noteNatural } from "./naturals.js";

export function indicesOf(items: Expr): Expr {
  return op("upTo", seqType(INT), lengthOf(items));
}

/** The first index that passes `test`, or -1. */
export function firstIndex(items: Expr, test: (index: Expr) => Expr, fromEnd = false): Expr {
  const indices = indicesOf(items);
  return firstOf(fromEnd ? op("reverse", indices.type, indices) : indices, test);
}

/** The first of `indices` that passes `test`, or -1. None of them may be negative. */
export function firstOf(indices: Expr, test: (index: Expr) => Expr): Expr {
  const accumulator = { name: "found", type: INT };
  const variable = { name: "i", type: INT };
  noteNatural(variable);
  const [found, index] = [use(accumulator), use(variable)];
  return {
    kind: "fold",
    accumulator,
    variable,
    domain: indices,
    initial: int(-1),
    body: ifThen(op("ge", BOOL, found, int(0)), found, ifThen(test(index), index, int(-1))),
    type: INT,
  };
}
