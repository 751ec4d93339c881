/** The circuit of each strict operation of the IR: its symbolic value, and when it throws. */
import {
  ARITHMETIC,
  isArithmetic,
  isOrder,
  ORDERS,
} from "../../compiler/interpreter/operations.js";
import type { ExprOf, StrictOp } from "../../compiler/ir/expr.js";
import { INT, type Type } from "../../compiler/ir/types.js";
import { packed } from "./arrays.js";
import { type Bit, type Circuit, FALSE, TRUE } from "./circuit.js";
import { equal, has, isWithin, lookUp } from "./equality.js";
import { calculate, compare, count, fromThresholds } from "./arithmetic.js";
import { type OrThrow, where } from "./arithmetic.js";
import { memberType, NULL, WHOLE } from "./layout.js";
import { either, merge } from "./merge.js";
import { family, inOrder, mapWith, restricted, setWith } from "./tables.js";
import { operateOnText } from "./texts.js";
import { always, atomsOf, bitOf, fromAtoms, fromBit, fromMembers, fromParts } from "./values.js";
import { fromSlots, type Guarded, known, MEMBER, membersOf, slotsOf } from "./values.js";
import { provided, type Sym, tableOf, variantsOf, whens } from "./values.js";

const EASY_COUNT = 4;

/** The value of the option whose condition holds. If none holds, the model throws. */
export function oneOrThrow(c: Circuit, type: Type, options: readonly Guarded[]): OrThrow {
  return { value: merge(c, type, options), throws: -c.any(whens(options)) };
}

function integersFrom(c: Circuit, first: Sym, last: Sym): Guarded[] {
  const low = Math.min(...atomsOf<number>(first).keys());
  const length = Math.max(0, Math.max(...atomsOf<number>(last).keys()) - low + 1);
  c.spend(10 * length);
  return Array.from({ length }, (_, i) => ({
    when: c.and(
      where(c, first, (n) => n <= low + i),
      where(c, last, (n) => n >= low + i),
    ),
    value: known(low + i),
  }));
}

function firstPresent(c: Circuit, items: readonly Guarded[]): OrThrow {
  let none = TRUE;
  const options = items.map(({ when, value }) => {
    const isFirst = c.and(none, when);
    none = c.and(none, -when);
    return { when: isFirst, value };
  });
  return { value: merge(c, INT, options), throws: none };
}

/** Applies a strict operation. A total one returns just its value, without a throw condition. */
export function operate(
  c: Circuit,
  op: StrictOp,
  expr: ExprOf<"op">,
  args: readonly Sym[],
): Sym | OrThrow {
  const { type } = expr;
  const from = expr.args[0].type;
  const [a, b = MEMBER, third] = args;
  if (isArithmetic(op)) return calculate(c, a, args[1] ?? known(0), ARITHMETIC[op]);
  if (isOrder(op)) return fromBit(compare(c, a, b, ORDERS[op]));
  const isAt = (i: number): Bit => atomsOf(b).get(i) ?? FALSE;
  const slotsWhere = (keep: (i: number) => Bit): Guarded[] =>
    slotsOf(a).map(({ when, value }, i) => ({ when: c.and(when, keep(i)), value }));
  switch (op) {
    case "not":
      return fromBit(-bitOf(a));
    case "eq":
      return fromBit(equal(c, from, a, b));
    case "ne":
      return fromBit(-equal(c, from, a, b));
    case "some":
      return fromParts(type, WHOLE, [a]);
    case "unwrap": {
      const some = variantsOf(from, a).get(WHOLE);
      return oneOrThrow(c, type, some ? [{ when: some.when, value: some.value[0] }] : []);
    }
    case "isNull":
      return fromBit(variantsOf(from, a).get(NULL)?.when ?? FALSE);
    case "convert": {
      const cases = [...atomsOf<string>(a)];
      const fits = ([text]: [string, Bit]): boolean =>
        type.kind !== "enum" || type.members.includes(text);
      const throws = c.any(cases.filter((one) => !fits(one)).map(([, when]) => when));
      return { value: fromAtoms(type, cases.filter(fits)), throws };
    }
    case "tagOf": {
      const tags = Array.from(variantsOf(from, a), ([tag, { when }]) => [tag, when] as const);
      return fromAtoms(type, tags);
    }
    case "range":
      return fromMembers(type, integersFrom(c, a, b));
    case "size":
      return count(c, whens(membersOf(a)));
    case "isEmpty":
      return fromBit(-c.any(whens(membersOf(a))));
    case "has":
      return fromBit(has(c, from, tableOf(a), b));
    case "insert":
      return setWith(c, type, [always(b)], a);
    case "remove":
    case "delete":
      return restricted(c, type, a, (key) => -equal(c, memberType(type), key, b));
    case "union":
      return setWith(c, type, membersOf(b), a);
    case "intersection":
      return restricted(c, type, a, (key) => has(c, type, tableOf(b), key));
    case "difference":
      return restricted(c, type, a, (key) => -has(c, type, tableOf(b), key));
    case "isSubset":
      return fromBit(isWithin(c, from, tableOf(a), tableOf(b)));
    case "subsets": {
      const choices = ({ when }: Guarded): Guarded<Sym | null>[] => [
        always(null),
        { when, value: MEMBER },
      ];
      return fromMembers(type, family(c, type, membersOf(a), choices));
    }
    case "allMaps": {
      const choices = ({ when }: Guarded): Guarded<Sym | null>[] => [
        { when: -when, value: null },
        ...provided(c, when, membersOf(b)),
      ];
      return fromMembers(type, family(c, type, membersOf(a), choices));
    }
    case "product": {
      const [left, right] = [membersOf(a), membersOf(b)];
      c.spend(10 * left.length * right.length);
      const pair = (x: Guarded, y: Guarded): Guarded => ({
        when: c.and(x.when, y.when),
        value: fromParts(memberType(type), WHOLE, [x.value, y.value]),
      });
      const pairs = left.flatMap((x) => right.map((y) => pair(x, y)));
      return fromMembers(type, pairs);
    }
    case "sorted":
      return packed(c, type, inOrder(a));
    case "min":
      return firstPresent(c, inOrder(a));
    case "max":
      return firstPresent(c, inOrder(a).reverse());
    case "only": {
      const [some, several] = c.moreThan(whens(membersOf(a)), 2);
      return { value: merge(c, type, membersOf(a)), throws: c.or(-some, several) };
    }
    case "keys":
      return fromMembers(type, membersOf(a));
    case "values":
      return setWith(c, type, [...tableOf(a).entries.values()]);
    case "get":
      return {
        value: merge(c, type, lookUp(c, from, tableOf(a), b)),
        throws: -has(c, from, tableOf(a), b),
      };
    case "put":
      return mapWith(c, type, [[always(b), third]], a);
    case "length":
      // To count the elements that pass a test is to add up a bit for each.
      c.hasHardSums ||= expr.args[0].kind === "bind" && slotsOf(a).length > EASY_COUNT;
      return fromThresholds(c, whens(slotsOf(a)));
    case "at":
      return oneOrThrow(c, type, slotsWhere(isAt));
    case "replace": {
      const slots = slotsOf(a).map(({ when, value }, i) => ({
        when,
        value: either(c, memberType(type), isAt(i), third, value),
      }));
      return { value: fromSlots(slots), throws: -c.any(whens(slotsWhere(isAt))) };
    }
    case "append":
      return packed(c, type, [...slotsOf(a), always(b)]);
    case "concat":
      return packed(c, type, [...slotsOf(a), ...slotsOf(b)]);
    case "reverse":
      return packed(c, type, slotsOf(a).toReversed());
    case "elements":
      return setWith(c, type, slotsOf(a));
    case "take":
      return fromSlots(slotsWhere((i) => where(c, b, (k) => i < k)));
    case "drop": {
      const kept = slotsWhere((i) => where(c, b, (k) => i >= k));
      return packed(c, type, kept);
    }
    case "joinText":
    case "decimal":
    case "textLess":
    case "sortedTexts":
    case "startsWith":
    case "endsWith":
    case "codeUnits":
    case "fromCodeUnits":
      return operateOnText(c, op, type, a, b);
    case "upTo":
      return fromSlots(integersFrom(c, known(0), calculate(c, a, known(1), (x, y) => x - y).value));
  }
}
