import { expect, test } from "vitest";
import { explore, NoVerdictError, simulate } from "../../src/index.js";
import { sampleOf } from "../../src/proof/sampling/samples.js";
import { proofGoalsOf } from "../../src/compiler/analysis/obligations.js";
import { findCounterexamples } from "../../src/proof/induction/counterexamples.js";
import { refute } from "../../src/proof/prover/refute.js";
import { irOf } from "../../src/compiler/compiled.js";
import { search } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { OverflowError } from "../../src/support/errors.js";
import { counterModel } from "../helpers/models.js";

const GROW = { Grow: "[x * 1000000]" };
const growing = counterModel(GROW, "properties: { Positive: (s) => s.x > 0 }", "[1]");

test("passing 2^53 is no verdict, with the place", async () => {
  for (const run of [
    () => explore(growing, { engine: "plain" }),
    () => explore(growing, { engine: "fast" }),
    () => simulate(growing),
  ]) {
    const error = await run().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NoVerdictError);
    expect(error.message).toMatch(/model.ts:7:\d+: rule Grow failed: .*2\^53/);
  }
});

test.each([
  "y *= y",
  "y **= 2",
  "y += y",
  "y -= -y",
  "y++",
  "++y",
  "y = setFrom([y, 5]).sum((k) => k)",
])("`%s` is not rounded", async (change) => {
  const next = `(() => { let y = 9007199254740991; ${change}; return [y % 2]; })()`;
  const model = loadModel(counterModel({ Step: next }));
  await expect(search(model, resolveInstance(model))).rejects.toThrow(OverflowError);
});

test("a violation at the depth of the overflow counts", async () => {
  const rules = { ...GROW, Flip: "x > 1000000 ? [-1] : []" };
  const model = counterModel(rules, "properties: { Positive: (s) => s.x > 0 }", "[1]");
  for (const engine of ["plain", "fast"] as const)
    expect((await explore(model, { engine })).exitCode).toBe(1);
});

test("a proof takes an overflow for no throw and no counterexample", async () => {
  const model = loadModel(growing);
  const instance = resolveInstance(model);
  const ir = await irOf(model, {});
  expect(await sampleOf(model, instance, {})).toMatchObject({ fault: null });
  expect(await refute(model, ir, ["Positive"], {})).toEqual({
    violations: [],
    ranks: [],
    fault: null,
  });
  const obligations = proofGoalsOf(ir).at(-1).obligations;
  const results = await findCounterexamples(model, ir, obligations, { instances: [instance] }, {});
  expect(results.map(({ counterexample }) => counterexample)).toEqual([null, null, null]);
});
