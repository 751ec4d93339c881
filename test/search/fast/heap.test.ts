import { once } from "node:events";
import * as threads from "node:worker_threads";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sharedWords } from "../../../src/support/shared-words.js";
import { UndefinedOperation } from "../../../src/search/fast/errors.js";
import { FIRST_TABLES, Heap } from "../../../src/search/fast/heap.js";
import { Decoder, encode } from "../../../src/search/fast/values.js";
import { mapOf, setFrom } from "../../../src/runtime/index.js";
import { canonical, compareIds, idOf } from "../../../src/runtime/intern.js";
import { race, VALUES } from "./heap-race.js";
import { fromSource } from "./threads.js";

const edge = fc.constantFrom(2 ** 29, 2 ** 30, 2 ** 31, 2 ** 32, 2 ** 53 - 2);
const integer = fc.oneof(
  fc.integer({ min: -2, max: 2 }),
  fc
    .tuple(edge, fc.integer({ min: -1, max: 1 }), fc.boolean())
    .map(([e, d, n]) => (n ? -e : e) + d),
);
const { value } = fc.letrec((inner) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(integer, fc.constantFrom(null, true, false, "", "a", "ab", "B", "é")),
    fc.array(inner("value"), { maxLength: 3 }),
    fc.array(inner("value"), { maxLength: 3 }).map(setFrom),
    fc.array(fc.tuple(inner("value"), inner("value")), { maxLength: 2 }).map((e) => mapOf(...e)),
    fc.record({ z: inner("value"), a: inner("value") }, { requiredKeys: ["z"] }),
  ),
}));

const SPELLING = { ...FIRST_TABLES, spellsStrings: true } as const;

test.each([FIRST_TABLES, SPELLING])("values come back, in the runtime's order (%#)", (tables) => {
  const heap = new Heap(tables);
  const decoder = new Decoder(heap);
  const agrees = fc.property(value, value, (a, b) => {
    const [left, right] = [encode(heap, a), encode(heap, b)];
    expect(decoder.valueOf(left)).toBe(canonical(a));
    expect(Math.sign(heap.kernel.compare(left, right))).toBe(
      Math.sign(compareIds(idOf(a), idOf(b))),
    );
  });
  fc.assert(agrees, { numRuns: 1500 });
});

test("sets and maps of any size work as the runtime's do", () => {
  const heap = new Heap();
  const item = fc.integer({ min: 0, max: 90 }).map((n) => [n]);
  const items = fc.array(item, { maxLength: 120, size: "max" });
  const agrees = fc.property(items, items, item, item, (list, others, x, y) => {
    const [a, b] = [setFrom(list), setFrom(others)];
    const map = a.toMap(([n]) => n);
    const cases = [
      ["elements", [list], a],
      ["insert", [a, x], a.with(x)],
      ["remove", [a, x], a.without(x)],
      ["exchange", [a, x, y], a.without(x).with(y)],
      ["exchange", [a, x, x], a.with(x)],
      ["union", [a, b], a.union(b)],
      ["intersection", [a, b], a.intersection(b)],
      ["difference", [a, b], a.difference(b)],
      ["isSubset", [a, b], a.isSubsetOf(b)],
      ["put", [map, x, -1], map.with(x, -1)],
      ["deleteKey", [map, x], map.without(x)],
    ];
    for (const [name, args, wanted] of cases) {
      const ids = args.map((arg) => encode(heap, arg));
      expect(heap.kernel[name](...ids), name).toBe(encode(heap, wanted));
    }
  });
  fc.assert(agrees, { numRuns: 200 });
});

test("a map over integers finds its keys, with gaps between them or none", () => {
  const heap = new Heap();
  const key = fc.oneof(integer, fc.integer({ min: -5, max: 5 }), fc.constant(null));
  const agrees = fc.property(fc.array(key), key, fc.boolean(), (list, x, image) => {
    const keys = setFrom(list);
    const map = keys.toMap(() => true);
    const [set, id, element] = [keys, map, x].map((part) => encode(heap, part));
    expect(heap.kernel.placeIn(set, element)).toBe([...keys].indexOf(x));
    expect(heap.kernel.put(id, element, encode(heap, image))).toBe(
      encode(heap, map.with(x, image)),
    );
  });
  fc.assert(agrees, { numRuns: 1000 });
});

test.each(
  Object.entries({
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    rem: (a, b) => a % b,
    floorDiv: (a, b) => Math.floor(a / b),
    truncDiv: (a, b) => Math.trunc(a / b),
    pow: (a, b) => (b < 0 ? NaN : a ** b),
    neg: (a) => -a,
    abs: (a) => Math.abs(a),
    least: Math.min,
    greatest: Math.max,
  }),
)("%s gives what JavaScript does, or has no value where that is not exact", (name, wanted) => {
  const heap = new Heap();
  const operand = fc.oneof(integer, fc.integer({ min: -60, max: 60 }), fc.maxSafeInteger());
  const agrees = fc.property(operand, operand, (a, b) => {
    const result = () => heap.kernel[name](heap.integer(a), heap.integer(b));
    if (!Number.isSafeInteger(wanted(a, b))) expect(result).toThrow(UndefinedOperation);
    else
      expect([result(), heap.atom(result())]).toEqual([
        heap.integer(wanted(a, b)),
        wanted(a, b) + 0,
      ]);
  });
  fc.assert(agrees, { numRuns: 1000 });
});

test("the operations on strings give what JavaScript does, and equal strings have one id", () => {
  const heap = new Heap(SPELLING);
  const unit = fc.constantFrom("a", "b", "1", "\0", "\ud83d", "\ude00", "\uffff");
  const text = fc.string({ unit, maxLength: 4 });
  const number = fc.oneof(integer, fc.maxSafeInteger(), fc.constantFrom(9, 10, -10, 65_536));
  const agrees = fc.property(text, text, fc.array(number, { minLength: 1 }), (a, b, numbers) => {
    const run = (name, ...args) => heap.kernel[name](...args.map((arg) => encode(heap, arg)));
    const units = a.split("").map((one) => one.charCodeAt(0));
    expect(run("joinText", a, b)).toBe(encode(heap, a + b));
    expect(run("decimal", numbers[0])).toBe(encode(heap, String(numbers[0])));
    expect(run("codeUnits", a)).toBe(encode(heap, units));
    expect(heap.atom(run("fromCodeUnits", numbers))).toBe(String.fromCharCode(...numbers));
    expect(run("compare", a, b) < 0).toBe(a < b);
    for (const whole of [a, a + b, b + a])
      for (const name of ["startsWith", "endsWith"])
        expect(run(name, whole, b), name).toBe(Number(whole[name](b)));
  });
  fc.assert(agrees, { numRuns: 300 });
});

test("a string may have 10,000 code units, and no more", () => {
  const heap = new Heap(SPELLING);
  const [most, one] = ["a".repeat(9999), "b"].map((text) => encode(heap, text));
  const longest = heap.kernel.joinText(most, one);
  expect(heap.atom(longest)).toHaveLength(10_000);
  expect(() => heap.kernel.joinText(longest, one)).toThrow(/beyond 10,000 code units/);
  expect(() => heap.kernel.fromCodeUnits(encode(heap, Array(10_001).fill(1)))).toThrow(/10,000/);
});

test("values keep their ids while the index grows, and the constants when the others are dropped", () => {
  const heap = new Heap();
  const made = (from, to) => Array.from({ length: to - from }, (_, i) => encode(heap, [from + i]));
  const constants = made(0, 3000);
  heap.endConstants();
  const others = made(3000, 100_000);
  expect(made(0, 100_000)).toEqual([...constants, ...others]);
  heap.dropValues();
  expect([heap.bytes, made(0, 3000)]).toEqual([0, constants]);
  expect(made(99_999, 100_000)).toEqual([others[0]]);
});

test("two threads that make a value at the same moment get one id for it", async () => {
  const heap = new Heap();
  const [arrivals, mine, ids] = [sharedWords(1), sharedWords(VALUES), sharedWords(VALUES)];
  const { Worker } = fromSource(threads);
  heap.growIfNeeded();
  heap.share(true);
  const { plan, literals, shapes } = heap;
  const workerData = { heap: { plan, thread: 1, literals, shapes }, arrivals, ids };
  const exited = once(new Worker(new URL("heap-race.js", import.meta.url), { workerData }), "exit");
  const started = (async () => {
    while (Atomics.load(arrivals, 0) === 0) await new Promise((wake) => setTimeout(wake, 10));
  })();
  await Promise.race([started, exited]);
  race(heap, arrivals, mine);
  await exited;
  expect(new Set(mine).size).toBe(VALUES);
  expect(mine.filter((id, i) => id !== ids[i])).toHaveLength(0);
});
