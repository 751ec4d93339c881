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
import { always, atomsOf, bitOf, fromAtoms, fromBit, fromMembers, fromParts } from "./values.js";
import { fromSlots, type Guarded, known, MEMBER, membersOf, slotsOf } from "./values.js";
import { type Sym, tableOf, variantsOf } from "./values.js";

const total = (value: Sym): OrThrow => ({ value, throws: FALSE });
const truth = (bit: Bit): OrThrow => total(fromBit(bit));
const whens = (items: readonly Guarded[]): Bit[] => items.map(({ when }) => when);

/** The one option that holds; with none, the model throws. */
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

export function operate(
  c: Circuit,
  op: StrictOp,
  expr: ExprOf<"op">,
  args: readonly Sym[],
): OrThrow {
  const { type } = expr;
  const from = expr.args[0].type;
  const [a, b = MEMBER, third] = args;
  if (isArithmetic(op)) return calculate(c, a, args[1] ?? known(0), ARITHMETIC[op]);
  if (isOrder(op)) return truth(compare(c, a, b, ORDERS[op]));
  const isAt = (i: number): Bit => atomsOf(b).get(i) ?? FALSE;
  const slotsWhere = (keep: (i: number) => Bit): Guarded[] =>
    slotsOf(a).map(({ when, value }, i) => ({ when: c.and(when, keep(i)), value }));
  switch (op) {
    case "not":
      return truth(-bitOf(a));
    case "eq":
      return truth(equal(c, from, a, b));
    case "ne":
      return truth(-equal(c, from, a, b));
    case "some":
      return total(fromParts(type, WHOLE, [a]));
    case "unwrap": {
      const some = variantsOf(from, a).get(WHOLE);
      return oneOrThrow(c, type, some ? [{ when: some.when, value: some.value[0] }] : []);
    }
    case "isNull":
      return truth(variantsOf(from, a).get(NULL)?.when ?? FALSE);
    case "convert": {
      const cases = [...atomsOf<string>(a)];
      const fits = ([text]: [string, Bit]): boolean =>
        type.kind !== "enum" || type.members.includes(text);
      const throws = c.any(cases.filter((one) => !fits(one)).map(([, when]) => when));
      return { value: fromAtoms(type, cases.filter(fits)), throws };
    }
    case "tagOf":
      return total(
        fromAtoms(
          type,
          Array.from(variantsOf(from, a), ([tag, { when }]) => [tag, when]),
        ),
      );
    case "range":
      return total(fromMembers(type, integersFrom(c, a, b)));
    case "size":
      return total(count(c, whens(membersOf(a))));
    case "isEmpty":
      return truth(-c.any(whens(membersOf(a))));
    case "has":
      return truth(has(c, from, tableOf(a), b));
    case "insert":
      return total(setWith(c, type, [always(b)], a));
    case "remove":
    case "delete":
      return total(restricted(c, type, a, (key) => -equal(c, memberType(type), key, b)));
    case "union":
      return total(setWith(c, type, membersOf(b), a));
    case "intersection":
      return total(restricted(c, type, a, (key) => has(c, type, tableOf(b), key)));
    case "difference":
      return total(restricted(c, type, a, (key) => -has(c, type, tableOf(b), key)));
    case "isSubset":
      return truth(isWithin(c, from, tableOf(a), tableOf(b)));
    case "subsets":
      return total(
        fromMembers(
          type,
          family(c, type, membersOf(a), ({ when }) => [always(null), { when, value: MEMBER }]),
        ),
      );
    case "allMaps": {
      const choices = ({ when }: Guarded): Guarded<Sym | null>[] => [
        { when: -when, value: null },
        ...membersOf(b).map((image) => ({ when: c.and(when, image.when), value: image.value })),
      ];
      return total(fromMembers(type, family(c, type, membersOf(a), choices)));
    }
    case "product": {
      const [left, right] = [membersOf(a), membersOf(b)];
      c.spend(10 * left.length * right.length);
      const pair = (x: Guarded, y: Guarded): Guarded => ({
        when: c.and(x.when, y.when),
        value: fromParts(memberType(type), WHOLE, [x.value, y.value]),
      });
      return total(
        fromMembers(
          type,
          left.flatMap((x) => right.map((y) => pair(x, y))),
        ),
      );
    }
    case "sorted":
      return total(packed(c, type, inOrder(a)));
    case "min":
      return firstPresent(c, inOrder(a));
    case "max":
      return firstPresent(c, inOrder(a).reverse());
    case "only": {
      const [some, several] = c.moreThan(whens(membersOf(a)), 2);
      return { value: merge(c, type, membersOf(a)), throws: c.or(-some, several) };
    }
    case "keys":
      return total(fromMembers(type, membersOf(a)));
    case "values":
      return total(setWith(c, type, [...tableOf(a).entries.values()]));
    case "get":
      return {
        value: merge(c, type, lookUp(c, from, tableOf(a), b)),
        throws: -has(c, from, tableOf(a), b),
      };
    case "put":
      return total(mapWith(c, type, [[always(b), third]], a));
    case "length":
      return total(fromThresholds(c, whens(slotsOf(a))));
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
      return total(packed(c, type, [...slotsOf(a), always(b)]));
    case "concat":
      return total(packed(c, type, [...slotsOf(a), ...slotsOf(b)]));
    case "reverse":
      return total(packed(c, type, slotsOf(a).toReversed()));
    case "elements":
      return total(setWith(c, type, slotsOf(a)));
    case "take":
      return total(fromSlots(slotsWhere((i) => where(c, b, (k) => i < k))));
    case "drop":
      return total(
        packed(
          c,
          type,
          slotsWhere((i) => where(c, b, (k) => i >= k)),
        ),
      );
    case "upTo":
      return total(
        fromSlots(integersFrom(c, known(0), calculate(c, a, known(1), (x, y) => x - y).value)),
      );
  }
}
