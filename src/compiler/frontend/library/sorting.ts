/** Compiles `sort` and `toSorted`, as a sort by the keys of the comparator. */
import {
  bind,
  collection,
  elementType,
  literal,
  op,
  over,
  share,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr } from "../../ir/expr.js";
import { decimal, mapsText } from "../../ir/text.js";
import { BOOL, INT, seqType, STRING, type Type } from "../../ir/types.js";
import { asSet } from "../expressions/collections.js";
import { refuse } from "../source/refusals.js";
import {
  type BagComprehension,
  imageOf,
  occurrences,
  overMapKeys,
} from "../terms/comprehensions.js";
import { replaced, unfolded } from "../terms/commutativity/unfold.js";
import { isText, showType } from "../types/basic.js";
import { type Key, keysIn } from "./comparators.js";
import type { LibraryCall } from "./call.js";
import { missingChecks } from "../terms/throws/preserve.js";
import type { SlicingContext } from "../terms/throws/slicer.js";

const COMPARE =
  "Write (a, b) => a.n - b.n, or a.id < b.id ? -1 : a.id > b.id ? 1 : 0, and join further keys with ||.";

/** With no comparator, JavaScript sorts the elements as strings, even numbers. */
function defaultKey(type: Type, call: LibraryCall): Key {
  if (!isText(type) && type.kind !== "int")
    refuse(
      call.nameNode,
      "unsupported",
      `${call.name} with no comparison would turn each ${showType(type)} into a string`,
      COMPARE,
    );
  const element = { name: "x", type };
  const value = type.kind === "int" && !type.form ? { ...use(element), type: INT } : use(element);
  return { value, element, falls: false, isText: true };
}

const isElement = (key: Key): boolean => isUseOf(key.element, key.value);

/** `isDistinct` tells whether no two different elements have the same value of a key. */
function sortKeys(type: Type, call: LibraryCall, isDistinct = isElement): Key[] {
  call.atMost(1);
  if (call.count === 0) return [defaultKey(type, call)];
  const [a, b] = ["x", "y"].map((name) => ({ name, type }));
  const { definitions } = call.scope.compilation;
  const order = call.result([use(a), use(b)]);
  // A function from a string to a string compares nothing, so it stays whole within its key.
  const definition: SlicingContext["definition"] = ({ callee }) => {
    const found = definitions.expandable(callee);
    return found && mapsText(found) ? undefined : found;
  };
  const { keys = [], reportsTies } = keysIn(unfolded(order, { definition }), a, b) ?? {};
  // Which pairs are compared depends on the JavaScript engine, so only the keys may throw.
  const ofKeys = keys.flatMap(({ value }) => [value, replaced(value, use(a), use(b))]);
  const context: SlicingContext = { definition, throwsAs: (one) => definitions.throwsAs(one) };
  if (keys.length === 0 || missingChecks([order], ofKeys, context).length > 0)
    refuse(
      call.nameNode,
      "unsupported",
      `${call.name} needs a comparison of keys that are numbers or strings`,
      COMPARE,
    );
  if (!reportsTies && !keys.some(isDistinct))
    refuse(
      call.argument(0),
      "unsupported",
      "this comparison does not give 0 for equal keys, so JavaScript leaves their order open",
      "Write a.key < b.key ? -1 : a.key > b.key ? 1 : 0.",
    );
  return keys;
}

/** A set of strings, or of integers that stand for their digits, in the order of strings. */
function inTextOrder(set: Expr): Expr {
  const type = elementType(set);
  if (type.kind === "string") return op("sortedTexts", seqType(STRING), set);
  return share(set, "keys", (keys) => {
    if (type.kind === "enum") {
      const members = type.members.toSorted().map((one) => literal(one, type));
      const all = collection(seqType(type), members);
      return over("filter", "key", all, (key) => op("has", BOOL, keys, key));
    }
    return over("flatMap", "digits", inTextOrder(over("map", "n", keys, decimal)), (digits) =>
      over("filter", "n", op("sorted", seqType(type), keys), (n) =>
        op("eq", BOOL, decimal(n), digits),
      ),
    );
  });
}

function inOrder(set: Expr, key: Key): Expr {
  const rising = key.isText ? inTextOrder(set) : op("sorted", seqType(elementType(set)), set);
  return key.falls ? op("reverse", rising.type, rising) : rising;
}

/** A stable LSD sort. Each pass lists the distinct key values in order, each with its elements. */
function sortedBy(keys: readonly Key[], items: Expr, call: LibraryCall): Expr {
  return keys.reduceRight(
    (sofar, key) =>
      share(sofar, "items", (xs) => {
        const { element, value } = key;
        const values = asSet(imageOf(element, xs, value), call.scope);
        return over("flatMap", "n", inOrder(values, key), (n) =>
          bind("filter", element, xs, op("eq", BOOL, value, n)),
        );
      }),
    items,
  );
}

export const sortedSequence = (items: Expr, call: LibraryCall): Expr =>
  sortedBy(sortKeys(elementType(items), call), items, call);

/** Sorts an unordered array. Null unless elements with equal keys are provably equal. */
export function sortedUnordered(comprehension: BagComprehension, call: LibraryCall): Expr | null {
  const isVariable = (key: Key, { variable, element, copies }: BagComprehension): boolean =>
    !copies &&
    isUseOf(variable, unfolded(withLets([{ variable: key.element, value: element }], key.value)));
  const views = [comprehension, overMapKeys(comprehension)].filter((view) => view !== null);
  const isDistinct = (key: Key): boolean => views.some((view) => isVariable(key, view));
  const keys = sortKeys(
    comprehension.element.type,
    call,
    (key) => isDistinct(key) || isElement(key),
  );
  const [first] = keys;
  if (isElement(first) && !isVariable(first, comprehension)) {
    const { lets, variable, domain, element } = comprehension;
    const distinct = withLets(lets, bind("map", variable, domain, element));
    return over("flatMap", "n", inOrder(distinct, first), (n) =>
      over("map", "i", op("upTo", seqType(INT), occurrences(comprehension, n)), () => n),
    );
  }
  // No two elements tie on this key, so the keys after it do not matter.
  const last = keys.findIndex(isDistinct);
  const view = last >= 0 && views.find((one) => isVariable(keys[last], one));
  if (!view) return null;
  const { lets, variable, domain, element } = view;
  const listed = withLets(lets, bind("map", variable, inOrder(domain, keys[last]), element));
  return sortedBy(keys.slice(0, last), listed, call);
}
