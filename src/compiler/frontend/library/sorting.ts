/** Compiles `sort` and `toSorted`, by recovering numeric keys from the comparator's body. */
import {
  bind,
  elementType,
  isLiteral,
  isOp,
  op,
  over,
  share,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf, same } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { BOOL, INT, seqType } from "../../ir/types.js";
import { asSet } from "../expressions/collections.js";
import { refuse } from "../source/refusals.js";
import { type BagComprehension, imageOf, occurrences } from "../terms/comprehensions.js";
import { replaced, unfolded } from "../terms/commutativity/unfold.js";
import { reads } from "../terms/variables.js";
import type { LibraryCall } from "./call.js";
import { missingChecks } from "../terms/throws/preserve.js";
import type { SlicingContext } from "../terms/throws/slicer.js";

interface Key {
  /** In terms of `element`. */
  readonly value: Expr;
  readonly element: Variable;
  readonly falls: boolean;
}

/** The sort keys of `ka - kb`, `kb - ka`, or a chain of these joined by `||` or equality tests. */
function keysIn(order: Expr, a: Variable, b: Variable): Key[] | null {
  if (order.kind === "if") {
    const { condition } = order;
    if (!isOp(condition, "ne") && !isOp(condition, "eq")) return null;
    const [first, rest] =
      condition.op === "ne" ? [order.then, order.else] : [order.else, order.then];
    const [left, right] = condition.args;
    const isTied = isLiteral(right, 0)
      ? same(left, first)
      : isOp(first, "sub") &&
        [0, 1].some((i) => same(left, first.args[i]) && same(right, first.args[1 - i]));
    const [major, minor] = [keysIn(first, a, b), keysIn(rest, a, b)];
    return isTied && major && minor ? [...major, ...minor] : null;
  }
  if (!isOp(order, "sub")) return null;
  const falls = reads(order.args[0]).has(b);
  const [value, other] = falls ? order.args.toReversed() : order.args;
  const isKey =
    reads(value).has(a) && !reads(value).has(b) && same(replaced(value, use(a), use(b)), other);
  return isKey ? [{ value, element: a, falls }] : null;
}

function sortKeys(type: Expr["type"], call: LibraryCall): Key[] {
  const [a, b] = ["x", "y"].map((name) => ({ name, type }));
  const { definitions } = call.scope.compilation;
  const order = call.count === 1 && call.result([use(a), use(b)]);
  const definition: SlicingContext["definition"] = ({ callee }) => definitions.expandable(callee);
  const keys = order && keysIn(unfolded(order, { definition }), a, b);
  // Which pairs are compared depends on the JavaScript engine, so only the keys may throw.
  const ofKeys = keys ? keys.flatMap(({ value }) => [value, replaced(value, use(a), use(b))]) : [];
  const context: SlicingContext = { definition, throwsAs: (one) => definitions.throwsAs(one) };
  if (keys && missingChecks([order], ofKeys, context).length === 0) return keys;
  return refuse(
    call.nameNode,
    "unsupported",
    `${call.name} needs a comparison that subtracts numeric keys`,
    "Write (a, b) => key(a) - key(b), and join further keys with ||.",
  );
}

function inOrder(set: Expr, { falls }: Key): Expr {
  const rising = op("sorted", seqType(INT), set);
  return falls ? op("reverse", rising.type, rising) : rising;
}

/** A stable LSD sort. Each pass lists the distinct key values in order, each with its elements. */
export function sortedSequence(items: Expr, call: LibraryCall): Expr {
  return sortKeys(elementType(items), call).reduceRight(
    (sofar, key) =>
      share(sofar, "items", (xs) => {
        const { element, value } = key;
        const keys = asSet(imageOf(element, xs, value), call.scope);
        return over("flatMap", "n", inOrder(keys, key), (n) =>
          bind("filter", element, xs, op("eq", BOOL, value, n)),
        );
      }),
    items,
  );
}

/** Sorts an unordered array. Null unless elements with equal keys are provably equal. */
export function sortedUnordered(comprehension: BagComprehension, call: LibraryCall): Expr | null {
  const { lets, variable, domain, element, copies } = comprehension;
  const [key] = sortKeys(element.type, call);
  const value = unfolded(withLets([{ variable: key.element, value: element }], key.value));
  if (isUseOf(variable, value) && !copies)
    return withLets(lets, bind("map", variable, inOrder(domain, key), element));
  if (!isUseOf(key.element, key.value)) return null;
  const distinct = withLets(lets, bind("map", variable, domain, element));
  return over("flatMap", "n", inOrder(distinct, key), (n) =>
    over("map", "i", op("upTo", seqType(INT), occurrences(comprehension, n)), () => n),
  );
}
