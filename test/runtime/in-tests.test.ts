import assert from "node:assert";
import { inspect } from "node:util";
import * as first from "stdform";
import { bagOf, mapOf, setOf, update } from "stdform";
import { chai, describe, expect, test, vi } from "vitest";
import { SHARED_VERSION } from "../../src/runtime/copies.js";
import { VERSION } from "../../src/support/version.js";

vi.resetModules();
const second = await import("stdform");
const secondIntern = await import("../../src/runtime/intern.js");

/** Values that all differ, though many have the same elements or the same fields. */
const samples = ({ setOf, mapOf, bagOf }: typeof first): unknown[] => [
  ...[setOf(), mapOf(), bagOf(), [], new Set(), new Map()],
  ...[setOf(1), setOf(2), setOf(1, 2), bagOf(1), bagOf(1, 1), bagOf(1, 2), [1], new Set([1])],
  ...[bagOf(1, 1, 2), bagOf(1, 2, 2), setOf([1, 2]), bagOf([1, 2]), [[1, 2]], new Map([[1, 2]])],
  ...[mapOf([1, 2]), mapOf([2, 1]), mapOf([1, 3]), mapOf([1, undefined]), mapOf([1, setOf()])],
  ...[setOf(setOf()), setOf(bagOf()), setOf(mapOf()), setOf([]), setOf(setOf(1)), setOf(setOf(2))],
  ...[setOf({ a: 1 }), setOf({ a: 2 }), mapOf([{ a: 1 }, bagOf(1)]), mapOf([{ a: 1 }, setOf(1)])],
  ...[{ items: [1] }, { "#set": [1] }],
];

function passes(assertion: () => void) {
  try {
    assertion();
    return true;
  } catch (error) {
    if ((error as Error).name !== "AssertionError") throw error;
    return false;
  }
}

const MATCHERS: Record<string, (a: unknown, b: unknown) => void> = {
  toEqual: (a, b) => expect(a).toEqual(b),
  toStrictEqual: (a, b) => expect({ a }).toStrictEqual({ a: b }),
  toContainEqual: (a, b) => expect([a]).toContainEqual(b),
  toMatchObject: (a, b) => expect({ a, other: 1 }).toMatchObject({ a: b }),
  "not.toEqual": (a, b) => assert(!passes(() => expect(a).not.toEqual(b))),
  deepStrictEqual: (a, b) => assert.deepStrictEqual(a, b, "differ"),
  deepEqual: (a, b) => assert.deepEqual(a, b, "differ"),
  eql: (a, b) => chai.expect(a).to.eql(b),
};

const isOurs = (value: unknown) => /^(Set|Map|Bag)Of/.test(inspect(value));

test.each(Object.keys(MATCHERS))("%s tells exactly which values are equal", (name) => {
  // To toMatchObject, a plain record is a pattern that any object with those fields matches.
  const applies = (value: unknown) =>
    name !== "toMatchObject" || Symbol.iterator in (value as object);
  const [left, right] = [first, second].map((copy) => samples(copy).filter(applies));
  const wrong = left.flatMap((a, i) =>
    right
      .filter((b, j) => [a, b].some(isOurs) && passes(() => MATCHERS[name](a, b)) !== (i === j))
      .map((b) => inspect([a, b])),
  );
  expect(wrong).toEqual([]);
});

test("the order of writing, and a field that is undefined, make no difference", () => {
  const written = setOf<object>({ p: 1, q: 2, r: undefined }, { p: 0 });
  expect(written).toStrictEqual(setOf<object>({ p: 0 }, { q: 2, p: 1 }));
  expect(written).toContainEqual({ q: 2, p: 1 });
  expect(mapOf(["a", 1], ["b", 2])).toStrictEqual(mapOf(["b", 2], ["a", 1]));
});

describe("printing", () => {
  test.each([
    [setOf(), "SetOf(0) {}", "{}", '{"#set":[]}'],
    [setOf("b", "a"), "SetOf(2) { 'a', 'b' }", '{"a", "b"}', '{"#set":["a","b"]}'],
    [bagOf(2, 1, 2), "BagOf(3) [ 1, 2, 2 ]", "{|1, 2, 2|}", '{"#bag":[1,2,2]}'],
    [
      mapOf([{ a: 1 }, setOf(2)]),
      "MapOf(1) { { a: 1 } => SetOf(1) { 2 } }",
      "({ a: 1 } ↦ {2})",
      '{"#map":[[{"a":1},{"#set":[2]}]]}',
    ],
  ])("%s", (value, logged, text, json) => {
    expect([inspect(value), `${value}`, JSON.stringify(value)]).toEqual([logged, text, json]);
  });

  test("the log keeps to its depth, and shows a draft's current value", () => {
    expect(inspect({ a: setOf(setOf(1)) }, { depth: 1 })).toBe("{ a: SetOf(1) { [SetOf] } }");
    update({ seen: setOf(1), owners: mapOf(["a", { n: 1 }]) }, (draft) => {
      draft.seen.add(2);
      draft.owners.get("a").n++;
      expect(inspect(draft.seen)).toBe("SetOf(2) { 1, 2 }");
      expect(inspect(draft.owners)).toBe("MapOf(1) { 'a' => { n: 2 } }");
    });
  });

  test("a failure names the elements", () => {
    expect(() => expect(setOf(1, 2)).toEqual(bagOf(1))).toThrow(
      "expected SetOf{ 1, 2 } to deeply equal BagOf[ 1 ]",
    );
    expect(() => expect(mapOf([1, 2])).toEqual(mapOf())).toThrow(
      "expected MapOf{ 1 => 2 } to deeply equal MapOf{}",
    );
  });

  test("a snapshot has the form of a report", () => {
    expect(setOf(1)).toMatchInlineSnapshot(`
      {
        "#set": [
          1,
        ],
      }
    `);
  });
});

describe("two copies of the package", () => {
  test("share only within a version", () => {
    expect(second.setOf).not.toBe(setOf);
    expect(SHARED_VERSION).toBe(VERSION);
  });

  test("take each other's values", () => {
    expect(second.setOf(setOf(71))).toBe(setOf(second.setOf(71)));
    expect(second.mapOf([72, 1])).toBeInstanceOf(first.MapOf);
    expect(bagOf(73)).toBeInstanceOf(second.BagOf);
    expect(bagOf(73)).not.toBeInstanceOf(second.SetOf);
    const state = { seen: setOf(74) };
    expect(second.update(state, (draft) => draft.seen.add(75)).seen).toBe(setOf(74, 75));
    expect(structuredClone(state).seen).toBe(state.seen);
  });

  test("know each other's errors", () => {
    expect(() => second.setOf().only()).toThrow(secondIntern.ValueError);
    expect(() => second.setOf().only()).not.toThrow(secondIntern.UnsafeInteger);
    expect(() => second.setOf(1, 2).sum(() => 2 ** 52)).toThrow(secondIntern.UnsafeInteger);
  });
});
