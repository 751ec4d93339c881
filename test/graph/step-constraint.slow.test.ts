import { describe, expect, test } from "vitest";
import { crosscheck, explore, induct, simulate, tlc } from "../../src/index.js";
import { StepGraph } from "../../src/conformance/drive/step-graph.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { counterModel, writeModel } from "../helpers/models.js";

const xs = (trace) => trace.map(({ state }) => state.x);
const reportOf = (run) => run.catch((error) => error.report ?? Promise.reject(error));
const verdictsOf = ({ verdicts }) => Object.fromEntries(verdicts.map((v) => [v.name, v.verdict]));

// Only the steps up by one are kept. The jump to 2 is cut, though 2 is reached; 9 is a dead end.
const jumping = (properties) =>
  counterModel(
    { Go: "x === 0 ? [0, 2, 9, 1] : x < 3 ? [x + 1] : []" },
    `stepConstraint: (s, next) => next.x === s.x + 1, properties: { ${properties} }`,
  );

describe.each([
  ["the plain run", (model) => explore(model, { engine: "plain" })],
  ["the fast engine", (model) => explore(model, { engine: "fast" })],
  ["TLC", (model) => tlc(model)],
])("in %s", (_, run) => {
  test("a step that is cut is not followed, and turns no liveness into a pass", async () => {
    const report = await reportOf(
      run(
        jumping(`Moves: deadlockFree({ unless: (s) => s.x === 3 }),
          Ends: eventually((s) => s.x === 3, { fair: ["Go"] }),
          Within: eventually((s) => s.x === 3, { fair: ["Go"], withinConstraint: true }),
          Back: leadsTo((s) => s.x === 9, (s) => s.x === 3, { fair: ["Go"] }),
          Later: leadsTo((s) => s.x === 1, (s) => s.x === 3, { fair: ["Go"] })`),
      ),
    );
    expect(verdictsOf(report)).toEqual({
      Moves: "checked",
      Ends: "not-run",
      Within: "checked",
      Back: "not-run",
      Later: "checked",
    });
    expect([report.exitCode, report.checks[0].states]).toEqual([3, 4]);
    expect(report.checks[0].undecided.map(({ trace }) => xs(trace))).toEqual([
      [0, 2],
      [0, 9],
    ]);
    expect(report.warnings.join()).toMatch(/only within the constraint/);
  });

  test.each([
    ["an invariant", "(s) => s.x < 9", [0, 9]],
    ["a step property", "everyStep((s, next) => next.x !== s.x + 2)", [0, 2]],
    ["a deadlock, along steps that are kept", "deadlockFree()", [0, 1, 2, 3]],
  ])("it finds the fault of %s", async (_, property, trace) => {
    const { exitCode, checks } = await reportOf(run(jumping(`It: ${property}`)));
    expect([exitCode, xs(checks[0].violation.trace)]).toEqual([1, trace]);
  });

  test("a throw in it is an error of the model", async () => {
    const model = counterModel(
      { Go: "x < 3 ? [x + 1] : []" },
      "stepConstraint: (s, next) => [1, 2][next.x] > s.x, properties: { Sane: (s) => s.x >= 0 }",
    );
    await expect(run(model)).rejects.toThrow(/the step constraint/);
  });
});

test("a goal that only a cut run might reach gets no verdict", async () => {
  const { exitCode } = await reportOf(explore(jumping("Far: sometimes((s) => s.x === 10)")));
  expect(exitCode).toBe(3);
});

test("a step that changes nothing is kept, in every graph", async () => {
  const model = jumping("Sane: (s) => s.x >= 0");
  expect((await explore(model)).checks[0]).toMatchObject({ states: 4, transitions: 4 });
  expect((await crosscheck(model, { against: "tlc" })).exitCode).toBe(0);
  const loaded = loadModel(model);
  const graph = new StepGraph(new TransitionSystem(loaded, resolveInstance(loaded)));
  await graph.explore(Infinity, {});
  expect(graph.transitions).toBe(4);
});

test("a simulated run ends at a step that is cut", async () => {
  const model = counterModel(
    { Go: "[x + 1]" },
    "stepConstraint: (s) => s.x < 3, properties: { Low: (s) => s.x <= 4 }",
  );
  expect((await simulate(model, { runs: 3 })).exitCode).toBe(0);
});

test("induction ignores it", async () => {
  const model = counterModel(
    { Go: "[x + 1]" },
    "stepConstraint: (s, next) => next.x < 3, properties: { Low: (s) => s.x < 5 }",
  );
  expect((await reportOf(induct(model))).exitCode).toBe(1);
});

test("TLC asserts nothing of a loop in the view that is cut", async () => {
  const model = counterModel(
    { Go: "x < 2 ? [1 - x, 2] : []" },
    `stepConstraint: (s, next) => next.x === 2, view: (s) => s.x === 2,
     properties: { Ends: terminates({ until: (s) => s.x === 2 }) }`,
  );
  expect((await reportOf(tlc(model, { view: true }))).exitCode).toBe(3);
});

test("a view must not hide what the step constraint reads", async () => {
  const model = counterModel(
    { Go: "[x + 1]" },
    "stepConstraint: (s) => s.x < 5, view: (s) => s.x % 2, properties: { Sane: (s) => s.x >= 0 }",
  );
  const report = await reportOf(explore(model, { view: true }));
  expect(JSON.stringify(report.checks)).toMatch(/the step constraint cuts different steps of Go/);
});

const counters = (allowed) =>
  writeModel(`import { defineModel, range, type MapOf } from "stdform";
    export default defineModel<{ at: MapOf<number, number> }, { n: number }>({
      name: "Counters",
      parameters: { n: 5 },
      *init({ n }) { yield { at: range(1, n).toMap(() => 0) }; },
      rules: { *Up(s) { for (const p of s.at.keys()) for (const by of [1, 2]) yield { at: s.at.with(p, s.at.get(p) + by) }; } },
      properties: { Sane: (s) => s.at.every((x) => x >= 0) },
      constraint: (s) => s.at.every((x) => x <= 5),
      stepConstraint: (s, next) => ${allowed},
    });`);
const BY_ONE = "s.at.keys().every((p) => next.at.get(p) <= s.at.get(p) + 1)";

test("the workers cut the same steps", async () => {
  const { checks } = await explore(counters(BY_ONE), { engine: "fast", workers: 2 });
  expect(checks[0]).toMatchObject({ states: 6 ** 5, transitions: 5 * 5 * 6 ** 4 });
});

test("symmetry needs a symmetric step constraint", async () => {
  const statesOf = async (allowed) =>
    (await explore(counters(allowed), { symmetry: true })).checks[0].states;
  expect(await statesOf(BY_ONE)).toBe(252);
  expect(await statesOf(`${BY_ONE} && next.at.get(1) === 0`)).toBe(126);
});
