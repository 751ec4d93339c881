import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { allMaps, equal, mapOf, range, setFrom, setOf } from "../../src/runtime/index.js";
import { canonical, compareIds, idOf } from "../../src/runtime/intern.js";
import { showValue } from "../../src/runtime/show.js";
import { TupleTable } from "../../src/runtime/tuple-table.js";
import { valueFromJson, valueToJson } from "../../src/support/json-values.js";

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.integer({ min: -2, max: 2 }), fc.maxSafeInteger()),
    fc.constantFrom(null, true, false, "", "a", "1", "#set"),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.array(tie("value"), { maxLength: 3 }).map(setFrom),
    fc.array(fc.tuple(tie("value"), tie("value")), { maxLength: 2 }).map((p) => mapOf(...p)),
    fc.dictionary(fc.constantFrom("a", "b", "#set", "__proto__"), tie("value")),
  ),
}));
const numbers = fc.array(fc.integer({ min: -50, max: 50 }), { maxLength: 80, size: "max" });
const ascending = (items) => [...new Set(items)].sort((a, b) => a - b);

describe("values", () => {
  test("are equal by contents, whatever the order of fields and elements", () => {
    expect(equal({ a: 1, b: setOf(2, 3) }, { b: setOf(3, 2, 3), a: 1 })).toBe(true);
    expect(equal(0, -0)).toBe(true);
    const distinct = [[], setOf(), mapOf(), {}, null, 0, "0", false, [0], setOf(0), { 0: 0 }];
    expect(new Set(distinct.map(idOf)).size).toBe(distinct.length);
  });

  test("survive JSON", () => {
    fc.assert(
      fc.property(value, (v) => {
        expect(valueFromJson(JSON.parse(JSON.stringify(valueToJson(v))))).toBe(canonical(v));
      }),
    );
  });

  test("have a total order", () => {
    fc.assert(
      fc.property(value, value, value, (...three) => {
        const [a, b, c] = three.map(idOf).sort(compareIds);
        expect([compareIds(a, b), compareIds(b, c), compareIds(a, c)].some((o) => o > 0)).toBe(
          false,
        );
        expect(compareIds(c, a) > 0).toBe(a !== c);
      }),
    );
  });

  test.each([
    [0.5, /not an exact integer/],
    [2 ** 53, /too large to be an exact integer/],
    [new Array(2), /has a hole/],
    [new WeakSet(), /instance of WeakSet/],
    [new (class Recent extends Map {})(), /instance of Recent/],
    [new Set([{ id: 1 }]), /tells objects apart by identity/],
    [() => 1, /function is not a model value/],
  ])("do not include %s", (thing, message) => {
    expect(() => setOf(thing)).toThrow(message);
  });

  test("cannot contain themselves", () => {
    const loop = { next: null };
    loop.next = loop;
    expect(() => idOf(loop)).toThrow(/nested more than 100/);
  });
});

test("sets behave as sets of numbers do", () => {
  fc.assert(
    fc.property(numbers, numbers, (xs, ys) => {
      const [a, b] = [setFrom(xs), setFrom(ys)];
      expect(a.union(b).sorted()).toEqual(ascending([...xs, ...ys]));
      expect(a.intersection(b).sorted()).toEqual(ascending(xs.filter((x) => ys.includes(x))));
      expect(a.difference(b).sorted()).toEqual(ascending(xs.filter((x) => !ys.includes(x))));
      expect(a.isSubsetOf(b)).toBe(xs.every((x) => ys.includes(x)));
      expect(a.with(7).without(8)).toBe(setFrom([...xs, 7].filter((x) => x !== 8)));
    }),
  );
});

test("sets and maps build what they promise", () => {
  expect(showValue(range(1, 2).subsets())).toBe("{{}, {1}, {1, 2}, {2}}");
  expect(showValue(setOf(1).product(setOf("a", "b")))).toBe('{[1, "a"], [1, "b"]}');
  expect(allMaps(range(1, 3), setOf(true, false)).size).toBe(8);
  const map = mapOf([{ k: 2 }, "b"])
    .with({ k: 1 }, "a")
    .with({ k: 2 }, "c");
  expect(showValue(map)).toBe('({ k: 1 } ↦ "a", { k: 2 } ↦ "c")');
  expect(map.without({ k: 1 }).getOr({ k: 1 }, "none")).toBe("none");
});

test("partial operations throw", () => {
  expect(() => mapOf([1, 2]).get(3)).toThrow("the map has no key 3");
  expect(() => range(1, 0).min()).toThrow("empty set");
  expect(() => range(1, 2).only()).toThrow("set of 2");
  expect(() => range(1, 30).subsets()).toThrow("the limit is");
});

test("a table of tuples keeps each apart as it grows", () => {
  const table = new TupleTable();
  const tuple = (i) => Int32Array.of(i % 100, Math.floor(i / 100));
  const all = [...Array(20_000).keys()];
  expect(all.map((i) => table.add(tuple(i), 0, 2))).toEqual(all);
  expect(all.map((i) => table.find(tuple(i), 0, 2))).toEqual(all);
  expect(table.find(tuple(0), 0, 1)).toBe(-1);
});

test.each([0, 1, 8, 9, 29, 30, 31, 32, 33])(
  "a set of %i is filtered and searched alike",
  (size) => {
    const items = Array.from({ length: size }, (_, i) => i);
    const set = setFrom(items.toReversed());
    for (const keep of [() => true, () => false, (x) => x !== 0, (x) => x === size - 1])
      expect([...set.filter(keep)]).toEqual(items.filter(keep));
    expect([-1, ...items, size].filter((x) => set.has(x))).toEqual(items);
  },
);

test.each([1, 3, 20])("the holes of an array of %i are no elements of its set", (length) => {
  const items = new Array(length);
  expect(setFrom(items)).toBe(setOf());
  expect(setFrom(items.fill(1, -1))).toBe(setOf(1));
});
