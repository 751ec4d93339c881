import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findCut, reachesGoal } from "../../src/graph/liveness/cuts.js";
import { EdgeList, OUTSIDE } from "../../src/graph/edges.js";
import { check, explore, NoVerdictError, tlc } from "../../src/index.js";
import { renderJunit } from "../../src/report/junit.js";
import { renderMarkdown } from "../../src/report/markdown.js";
import { stdformJson } from "../helpers/cli.js";
import { counterModel } from "../helpers/models.js";
import { expectFitsSchema, junitCases } from "../helpers/reports.js";

const bounded = (rules, properties) =>
  counterModel(rules, `constraint: (s) => s.x < 4, properties: { ${properties} }`);
const xs = (trace) => trace.map(({ state }) => state.x);
const reportOf = (run) => run.catch((error) => error.report);

// From 0 there is a way to -1, and a way to 1 from which x only grows.
const FORK = { Go: "x === 0 ? [-1, 1] : x > 0 ? [x + 1] : []" };
// x grows, and may drop to -1 at any time.
const SLIDE = { Go: "x >= 0 ? [x + 1, -1] : []" };
const DOWN = 'Down: eventually((s) => s.x < 0, { fair: ["Go"] })';

/** One property of each kind with fairness, and one under forAll. All owe the goal until x < 0. */
const everyKind = (fairness) =>
  `Once: eventually((s) => s.x < 0, ${fairness}),
   After: leadsTo((s) => s.x === 1, (s) => s.x < 0, ${fairness}),
   Often: alwaysEventually((s) => s.x < 0, ${fairness}),
   Stays: eventuallyAlways((s) => s.x < 0, ${fairness}),
   Each: forAll(() => [-5, 2], (k) => leadsTo((s) => s.x === k, (s) => s.x < 0, ${fairness}))`;
const KINDS = ["Once", "After", "Often", "Stays", "Each"];
const WITHIN = '{ strong: ["Go"], withinConstraint: true }';

describe.each([
  ["the plain run", (model) => explore(model, { engine: "plain" })],
  ["the fast engine", (model) => explore(model, { engine: "fast" })],
  ["TLC", (model) => tlc(model)],
])("in %s", (_, run) => {
  test("an initial state outside the constraint leaves open what it may break", async () => {
    const goal = '(s) => s.x === 3, { fair: ["Go"] }';
    const model = counterModel(
      { Go: "x !== 3 ? [x + 1] : []" },
      `constraint: (s) => s.x < 5, properties: { Ends: terminates({ until: (s) => s.x === 3 }),
        Gets: eventually(${goal}), Far: leadsTo((s) => s.x > 8, ${goal}), Near: leadsTo((s) => s.x === 1, ${goal}) }`,
      "[0, 10]",
    );
    const { exitCode, verdicts, checks } = await reportOf(run(model));
    expect(exitCode).toBe(3);
    expect(verdicts.map(({ verdict }) => verdict)).toEqual([
      "not-run",
      "not-run",
      "not-run",
      "checked",
    ]);
    expect(xs(checks[0].undecided[0].trace)).toEqual([10]);
  });

  test("a goal out of reach within the constraint gets no verdict, and the rest keep theirs", async () => {
    const model = bounded(
      FORK,
      `${DOWN}, Sane: (s) => s.x > -2, Ends: terminates({ until: (s) => s.x < 0 }),
       Back: leadsTo((s) => s.x === 2, (s) => s.x === 0, { fair: ["Go"] }),
       Next: leadsTo((s) => s.x === 1, (s) => s.x === 2, { fair: ["Go"] })`,
    );
    const error = await run(model).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NoVerdictError);
    expect(error.message).toMatch(/would decide Down, Ends, Back$/);
    const { exitCode, checks, verdicts } = error.report;
    expect(exitCode).toBe(3);
    expect(checks[0].undecided.map(({ trace }) => xs(trace))).toEqual(
      Array(3).fill([0, 1, 2, 3, 4]),
    );
    expect(verdicts.map((v) => [v.name, v.verdict, v.undecided, v.cutShort])).toEqual([
      ["Down", "not-run", ["default"], undefined],
      ["Sane", "checked", undefined, undefined],
      ["Ends", "not-run", ["default"], undefined],
      ["Back", "not-run", ["default"], undefined],
      ["Next", "checked", undefined, undefined],
    ]);
    expectFitsSchema("report", error.report);
  });

  test("a run that is cut while it owes the goal leaves no verdict, though the goal is in reach", async () => {
    const report = await reportOf(run(bounded(SLIDE, everyKind('{ fair: ["Go"] }'))));
    expect(report.exitCode).toBe(3);
    expect(report.checks[0].undecided.map(({ property, trace }) => [property, xs(trace)])).toEqual(
      KINDS.map((name) => [name, [0, 1, 2, 3, 4]]),
    );
    expect(renderMarkdown(report)).toContain("withinConstraint: true");
  });

  test("withinConstraint passes, and its line says that the claim is the weaker one", async () => {
    const report = await run(bounded(SLIDE, everyKind(WITHIN)));
    expect(report).toMatchObject({ ok: true, cutShort: KINDS });
    expect(report.verdicts).toMatchObject(
      KINDS.map(() => ({ verdict: "checked", cutShort: ["default"] })),
    );
    expect(renderMarkdown(report)).toMatch(/Once .*only of the runs that stay within the constr/);
  });

  test("withinConstraint has no verdict if no run meets the goal within the constraint", async () => {
    const { checks } = await reportOf(run(bounded({ Go: "[x + 1]" }, everyKind(WITHIN))));
    expect(checks[0].undecided.map(({ property }) => property)).toEqual(KINDS);
  });

  test("the step out of the constraint may itself be a trigger", async () => {
    const late = (fairness) => `leadsTo((s) => s.x === 4 || s.x < 0, (s) => s.x < 0, ${fairness})`;
    const model = bounded(FORK, `Late: ${late('{ fair: ["Go"] }')}, Weak: ${late(WITHIN)}`);
    const { checks } = await reportOf(run(model));
    expect(checks[0].undecided.map(({ property, trace }) => [property, xs(trace)])).toEqual([
      ["Late", [0, 1, 2, 3, 4]],
    ]);
    expect(checks[0].cutShort).toEqual(["Weak"]);
  });

  test("a counterexample within the constraint outranks a cut", async () => {
    const lazy = "Lazy: eventually((s) => s.x < 0, { fair: [], withinConstraint: true })";
    expect((await run(bounded(FORK, `${DOWN}, ${lazy}`))).violation.property).toBe("Lazy");
  });

  test("a constraint that cuts nothing takes nothing away", async () => {
    const ends = "Ends: terminates({ until: (s) => s.x === 3 })";
    const { verdicts } = await run(bounded({ Go: "x < 3 ? [x + 1] : []" }, ends));
    expect(Object.keys(verdicts[0])).not.toContain("cutShort");
    expect(verdicts[0].verdict).toBe("checked");
  });

  test("a trigger that is never true is warned of, unlike one that is met at once", async () => {
    const model = counterModel(
      { Go: "x < 3 ? [x + 1] : []" },
      `properties: { Idle: leadsTo((s) => s.x > 7, (s) => s.x < 0, { fair: [] }),
        Met: leadsTo((s) => s.x === 2, (s) => s.x > 0, { fair: [] }) }`,
    );
    const { ok, warnings } = await run(model);
    expect([ok, warnings]).toEqual([
      true,
      [expect.stringMatching(/^Idle .*trigger is never true/)],
    ]);
  });
});

test("withinConstraint takes only a boolean", async () => {
  const model = bounded(SLIDE, everyKind('{ fair: ["Go"], withinConstraint: "no" }'));
  await expect(explore(model)).rejects.toThrow("withinConstraint must be true or false");
});

test("no output of check passes a property that was cut", async () => {
  const model = bounded(FORK, DOWN);
  const { exitCode, json } = await stdformJson(["check", model, "--skip", "isabelle"]);
  expect([exitCode, json.ok]).toEqual([3, false]);
  const [explorer, searched, compared] = json.checks.slice(1).map(({ status }) => status);
  expect([explorer, searched, compared]).toEqual(["no-verdict", "no-verdict", "passed"]);
  const line = junitCases(renderJunit(json)).find(({ name }) => name === "Down");
  expect(line.error["#text"]).toMatch(/With state 5 the run leaves the constraint/);
  expect((await reportOf(check(model, { skip: ["tlc", "isabelle"] }))).exitCode).toBe(3);
});

test("the cuts and the goals within reach are those of the definition", () => {
  const states = [0, 1, 2, 3, 4];
  const edge = fc.tuple(fc.nat(4), fc.integer({ min: OUTSIDE, max: 4 }));
  fc.assert(
    fc.property(fc.array(edge), fc.subarray([1, 2, 3, 4]), (edges, more) => {
      const list = new EdgeList();
      for (const state of states) {
        for (const [from, to] of edges) if (from === state) list.add(0, to);
        list.endState();
      }
      const graph = list.arrays(1);
      const unmet = (state) => state === 0 || more.includes(state);
      const reach = (start) => {
        const seen = new Set([start]);
        for (const at of seen)
          for (const [from, to] of edges) if (from === at && unmet(at)) seen.add(to);
        return [...seen];
      };
      const isMet = (at) => at !== OUTSIDE && !unmet(at);
      expect(reachesGoal(graph, [0], unmet)).toBe(reach(0).some(isMet));
      expect(findCut(graph, [0], unmet) !== null).toBe(reach(0).includes(OUTSIDE));
    }),
    { numRuns: 1000 },
  );
});
