import { expect, test } from "vitest";
import { compileModel } from "../../helpers/compile.js";
import { findCounterexamples } from "../../../src/proof/induction/cells.js";
import { findThrow } from "../../../src/proof/induction/throws.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { counterModel } from "../../helpers/models.js";

const open = (file: string) => [loadModel(file), compileModel(file)] as const;

test("a cell rests only on what is assumed, and on its own invariant", async () => {
  const [model, ir] = open(
    counterModel(
      { Up: "[x + 2]" },
      "properties: { NotFive: ({ x }) => x !== 5 }, lemmas: { Even: ({ x }) => x % 2 === 0 },",
    ),
  );
  const cells = ["NotFive", "Even"].map((invariant) => ({ invariant, rule: "Up" }));
  const found = async (assumed?: string[]) =>
    (await findCounterexamples(model, ir, { facts: [], cells, assumed }, {})).map(
      ({ counterexample }) => counterexample && counterexample.before,
    );
  expect(await found()).toEqual([null, null]);
  expect(await found([])).toEqual([{ x: 3 }, null]);
});

test("a throw is found only in a state that satisfies the invariants", async () => {
  const [model, ir] = open(
    counterModel(
      { Risky: "[0 * Math.floor(6 / (x - 7))]", Safe: "[0 * Math.floor(6 / (x - 12))]" },
      "properties: { Small: ({ x }) => x < 9, Live: deadlockFree({ unless: ({ x }) => 6 % (x - 3) > 9 }) },",
    ),
  );
  const throwOf = (thrower) => findThrow(model, ir, { facts: [], ...thrower }, {});
  expect(await throwOf({ rule: "Risky" })).toMatchObject({
    state: { x: 7 },
    message: expect.stringContaining("rule Risky failed"),
  });
  expect(await throwOf({ property: "Live" })).toMatchObject({ state: { x: 3 } });
  for (const thrower of [{ rule: "Safe" }, { property: "Small" }, { init: true }])
    expect(await throwOf(thrower)).toBeNull();
});
