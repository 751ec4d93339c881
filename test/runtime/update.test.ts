import { describe, expect, test } from "vitest";
import {
  bagFrom,
  bagOf,
  equal,
  isPrefix,
  mapOf,
  permutations,
  prefixes,
  range,
} from "../../src/runtime/index.js";
import { reachableFrom, setOf, transitiveClosure, update } from "../../src/runtime/index.js";
import { canonical } from "../../src/runtime/intern.js";
import { valueFromJson, valueToJson } from "../../src/support/json-values.js";

describe("update", () => {
  const node = { term: 0, log: [1], votes: setOf(1) };
  const base = { nodes: [node, node], byKey: mapOf(["a", node]), network: bagOf(1, 1) };

  test("changes one place of an object that stands in several, and leaves its base alone", () => {
    const before = canonical(base);
    const next = update(base, (draft) => {
      draft.nodes[0].term += 1;
      draft.nodes[0].log.push(2);
      draft.byKey.get("a").votes.add(2);
      draft.network.delete(1);
    });
    expect(canonical(next)).toBe(
      canonical({
        nodes: [{ term: 1, log: [1, 2], votes: setOf(1) }, node],
        byKey: mapOf(["a", { ...node, votes: setOf(1, 2) }]),
        network: bagOf(1),
      }),
    );
    expect(canonical(base)).toBe(before);
    expect(node.log).toEqual([1]);
  });

  test("keeps what stands before a changed map in an array", () => {
    const next = update([1, 2, mapOf([0, 0])], (draft) => draft[2].set(3, 4));
    expect(next).toBe(canonical([1, 2, mapOf([0, 0], [3, 4])]));
  });

  test("a draft reads as it has become", () => {
    update(base, (draft) => {
      draft.nodes[1].votes.add(5);
      expect([draft.nodes[1].votes.size, equal(draft.nodes[0], draft.nodes[1])]).toEqual([
        2,
        false,
      ]);
    });
  });

  test("a recipe that returns a new value in place of changing its draft is an error", () => {
    expect(() => update(node, (draft) => ({ ...draft, term: 1 }))).toThrow(/must change its draft/);
  });

  test("a recipe may end in a change that has nothing to do", () => {
    const short = { queue: [1], last: { n: 0 } as { n: number } | null };
    expect(update(short, (draft) => draft.queue.sort((a, b) => a - b))).toEqual(short);
    expect(update(short, (draft) => draft.queue.reverse())).toEqual(short);
    expect(update(short, (draft) => (draft.last ??= { n: 1 }))).toEqual(short);
  });

  test("a set, map or bag changes only in a draft", () => {
    expect(() => setOf(1).add(2)).toThrow(/with\(2\)/);
    expect(() => mapOf([1, 2]).delete(1)).toThrow(/without/);
    expect(() => bagOf(1).clear()).toThrow(/update/);
  });
});

test("a bag counts copies, in no order", () => {
  const bag = bagFrom([2, 1, 2]);
  expect(bag).toBe(bagOf(2, 2).with(1));
  expect([bag.size, bag.copies(2), bag.without(2).copies(2), bag.sum((n) => n)]).toEqual([
    3, 2, 1, 5,
  ]);
  expect(bag.without(1).without(1)).toBe(bagOf(2, 2));
  expect(bag.distinct()).toBe(setOf(1, 2));
});

test("a field that is undefined is left out, and null is another value", () => {
  expect([equal({ a: 1, b: undefined }, { a: 1 }), equal([undefined], [null])]).toEqual([
    true,
    false,
  ]);
});

test("bags and undefined survive JSON", () => {
  const value = { bag: bagOf([1], [1]), items: [undefined, 1] };
  const read = valueFromJson(JSON.parse(JSON.stringify(valueToJson(value))));
  expect(canonical(read)).toBe(canonical(value));
});

test("the least element by a key is one element", () => {
  expect([range(1, 3).minBy((n) => -n), range(1, 3).maxBy((n) => -n)]).toEqual([3, 1]);
  expect(() => range(1, 3).maxBy((n) => n % 2)).toThrow(/maxBy/);
  expect(() => setOf().minBy(() => 0)).toThrow(/empty/);
});

test("permutations, prefixes and reachability", () => {
  expect([0, 1, 4].map((n) => permutations(range(1, n)).size)).toEqual([1, 1, 24]);
  expect(prefixes([1, 2])).toBe(setOf([], [1], [1, 2]));
  expect([isPrefix([1], [1, 2]), isPrefix([2], [1, 2]), isPrefix([1, 2], [1])]).toEqual([
    true,
    false,
    false,
  ]);
  expect(reachableFrom(setOf(1), (n) => setOf((2 * n) % 7))).toBe(setOf(1, 2, 4));
  expect(transitiveClosure(setOf([1, 2], [2, 3]))).toBe(setOf([1, 2], [2, 3], [1, 3]));
});

test("an object that enters a draft is copied, frozen or not", () => {
  const item = { n: 0 };
  const log = update<{ n: number }[]>([], (draft) => {
    draft.push(item);
    draft[0].n++;
  });
  expect([item, log]).toEqual([{ n: 0 }, [{ n: 1 }]]);
});
