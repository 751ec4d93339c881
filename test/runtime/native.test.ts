import { describe, expect, test } from "vitest";
import { equal, mapOf, setOf, update } from "../../src/index.js";
import { areAlike, canonical } from "../../src/runtime/intern.js";
import { inFormOf } from "../../src/runtime/native-forms.js";
import { showValue } from "../../src/runtime/show.js";
import { valueFromJson, valueToJson } from "../../src/support/json-values.js";
import { Add } from "../fixtures/real-code/refused/clone-in-unit-test.js";

const state = () =>
  canonical({
    seen: new Set([2, 1]),
    jobs: new Map([
      ["b", { n: 0, by: new Set<number>() }],
      ["a", { n: 0, by: new Set<number>() }],
    ]),
  });

describe("JavaScript's own Set and Map", () => {
  test("are interned by their contents, apart from SetOf and MapOf", () => {
    expect(canonical(new Set([1, 2]))).toBe(state().seen);
    expect(state().seen).toStrictEqual(new Set([1, 2]));
    expect([...state().jobs.keys()]).toEqual(["a", "b"]);
    expect(equal(new Map([[1, 2]]), new Map([[1, 3]]))).toBe(false);
    expect(equal<unknown>(new Set([1]), setOf(1))).toBe(false);
    expect(showValue(new Map([[1, new Set(["a"])]]))).toBe('(1 ↦ {"a"})');
  });

  test("throw if they are changed", () => {
    const { seen, jobs } = state();
    for (const change of [() => seen.add(3), () => seen.clear(), () => jobs.delete("a")])
      expect(change).toThrow(/cannot change a read-only/);
    expect([seen.size, jobs.size]).toEqual([2, 2]);
  });

  const change = (d: ReturnType<typeof state>) => {
    d.seen.delete(1);
    d.jobs.get("a").by.add(7);
    for (const job of d.jobs.values()) job.n++;
    d.jobs.forEach((job) => (job.n *= 2));
  };
  const changed = '{ seen: {2}, jobs: ("a" ↦ { n: 2, by: {7} }, "b" ↦ { n: 2, by: {} }) }';

  test("can be changed in a draft", () => {
    expect(showValue(update(state(), change))).toBe(changed);
    expect(update(state(), (d) => d.seen.add(1) as never)).toEqual(state());
  });

  test("can be changed in a clone, where equal parts are separate", () => {
    const clone = structuredClone(state());
    change(clone);
    expect(showValue(clone)).toBe(changed);
  });

  test("are written as SetOf and MapOf are, and read back by a sample", () => {
    const read = valueFromJson(valueToJson(state()));
    expect(areAlike(read, state())).toBe(true);
    expect(areAlike(setOf(1), new Set([2]))).toBe(false);
    expect(inFormOf(read, state())).toBe(state());
    expect(inFormOf(mapOf([1, setOf(2)]), new Map())).toEqual(new Map([[1, new Set([2])]]));
  });
});

test("a rule that clones a state with a SetOf runs in a unit test", () => {
  expect([...Add({ n: 0, seen: setOf() })]).toEqual([{ n: 1, seen: setOf(1) }]);
});
