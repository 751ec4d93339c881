import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { inputOf } from "../../../../src/bundle.js";
import { replayTrace } from "../../../../src/commands/replay.js";
import { simulate } from "../../../../src/index.js";
import { brokenVariant, counterModel, scratchFolder } from "../../../helpers/models.js";

test("one seed gives the same runs, and a sample is never called checked", async () => {
  const run = (seed) => simulate(undefined, { parameters: { n: 3 }, runs: 20, seed });
  const [first, again, other] = [await run(5), await run(5), await run(6)];
  expect(again.rules).toEqual(first.rules);
  expect(other.rules).not.toEqual(first.rules);
  expect(first).toMatchObject({ ok: true, runs: 20, violation: null, rules: { OK: 20 } });
  const verdicts = Object.fromEntries(first.verdicts.map(({ name, verdict }) => [name, verdict]));
  expect(verdicts).toMatchObject({ Agreement: "sampled", Termination: "not-run" });
});

test("finds Agreement broken at n = 4 when the immortal may be suspected, and it replays", async () => {
  const model = brokenVariant("suspectImmortal");
  const report = await simulate(model, { parameters: { n: 4 }, properties: ["Agreement"] });
  expect([report.exitCode, report.violation.property]).toEqual([1, "Agreement"]);
  const saved = path.join(scratchFolder(), "report.json");
  writeFileSync(saved, JSON.stringify(report));
  expect(await replayTrace(saved, inputOf(model))).toMatchObject({
    ok: true,
    stillViolated: true,
  });
  expect((await replayTrace(saved, inputOf(undefined))).divergence.cause).toMatch(/^SR\d+ /);
});

test("a counterexample loses the steps that play no part", async () => {
  const rules = { Up: "[x + 1]", Down: "x > 0 ? [x - 1] : []", Wait: "[x]" };
  const { violation, steps } = await simulate(
    counterModel(rules, "properties: { P: (s) => s.x < 12 }"),
  );
  expect(steps).toBeGreaterThan(12);
  expect(violation.trace.map(({ state }) => state.x)).toEqual([...Array(13).keys()]);
});

test("a run ends at the limit on steps, and outside the constraint", async () => {
  const up = (rest) => counterModel({ Up: "[x + 1]" }, rest);
  expect((await simulate(up(""), { runs: 3, maxSteps: 10 })).steps).toBe(30);
  expect((await simulate(up("constraint: (s) => s.x < 4"), { runs: 3 })).steps).toBe(12);
});

test("TLC confirms the successors of sampled states", async () => {
  const options = { parameters: { n: 4 }, runs: 5, samples: 40, against: "tlc" };
  expect(await simulate(undefined, options)).toMatchObject({
    ok: true,
    states: 40,
    differences: [],
  });
});

test("refuses a property that runs cannot decide", async () => {
  await expect(simulate(undefined, { properties: ["Termination"] })).rejects.toThrow("invariant");
});
