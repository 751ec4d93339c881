import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { irOf } from "../../src/compiler/compiled.js";
import { explore, simulate } from "../../src/index.js";
import { renderAnnotations } from "../../src/report/annotations.js";
import { renderHtml } from "../../src/report/html/page.js";
import { renderJunit } from "../../src/report/junit.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { Validator } from "../../src/search/translation/validator.js";
import { compileModel } from "../helpers/compile.js";
import { counterModel, example, writeModel } from "../helpers/models.js";
import { expectFitsSchema, junitCases } from "../helpers/reports.js";

const UP = { Up: "x < 3 ? [x + 1] : []" };
const counter = (properties: string, rules: object = UP, rest = "") =>
  counterModel(rules, `properties: { ${properties} }, ${rest}`);
const reaches = (hints: string) => `eventually((s) => s.x === 3, { fair: ["Up"], ${hints} })`;
const ends = (rank: string) => `terminates({ until: (s) => s.x === 3, rank: ${rank} })`;
const ranksOf = (report) => Object.fromEntries(report.checks[0].ranks.map((r) => [r.property, r]));

const FAULTY = counter(`
  Right: ${reaches("rank: (s) => [0, 2 - s.x], pending: (s) => s.x < 3")},
  Higher: ${reaches("rank: (s) => [1, s.x === 2 ? 9 : 3 - s.x]")},
  Negative: ${reaches("rank: (s) => -s.x")},
  Pending: ${reaches("rank: (s) => 3 - s.x, pending: (s) => s.x === 0")},
  Throws: ${reaches('rank: (s) => { if (s.x === 1) throw new Error("no"); return 3 - s.x; }')},
  Ends: ${ends("(s) => 3 - s.x")},
  Same: ${ends("(s) => Math.max(1, 3 - s.x)")},`);

const EXPECTED = {
  Higher: { kind: "higher", before: [1, 2], after: [1, 9], length: 3 },
  Negative: { kind: "negative", before: [-1], after: [-2], length: 3 },
  Pending: { kind: "pending", length: 2 },
  Throws: { kind: "invalid", reason: expect.stringContaining("the rank failed: no"), length: 2 },
  Same: { kind: "same", before: [1], after: [1], length: 4 },
};

test.each([
  ["the plain run", () => explore(FAULTY, { engine: "plain" }), "accepted", "checked"],
  ["the fast engine", () => explore(FAULTY, { engine: "fast", workers: 1 }), "accepted", "checked"],
  ["simulate", () => simulate(FAULTY, { runs: 2 }), "sampled", "not-run"],
])("%s finds each fault of a step, and blames the rank", async (_, run, status, verdict) => {
  const report = await run();
  const { Right, Ends, ...others } = ranksOf(report);
  expect([Right.status, Ends.status]).toEqual([status, status]);
  for (const [name, { fault }] of Object.entries(others)) {
    const { trace, ...rest } = fault;
    expect({ ...rest, length: trace.length }).toEqual(EXPECTED[name]);
  }
  expect(Object.keys(others)).toEqual(Object.keys(EXPECTED));
  expect([report.exitCode, report.checks[0].violation]).toEqual([1, null]);
  expect(new Set(report.verdicts.map((one) => one.verdict))).toEqual(new Set([verdict]));
  expectFitsSchema("report", report);
});

test("each output tells of the rank, and JUnit passes the property", async () => {
  const report = await explore(FAULTY, { properties: ["Right", "Higher"] });
  const terminal = renderTerminal(report, false);
  const page = await renderHtml(report, { rules: [], graph: null });
  for (const text of [terminal, page, renderAnnotations(report), renderJunit(report)])
    expect(text).toContain("the rank of Higher rises in a step of Up (3 states)");
  expect(terminal).toContain("the rank goes from [1, 2] to [1, 9]");
  expect(terminal).toContain("The rank of Right is right (default).");
  expect(terminal).not.toContain("violated");
  const failed = junitCases(renderJunit(report)).filter((one) => one.failure);
  expect(failed.map(({ name }) => name)).toEqual(["explorer, default"]);
});

test("strong fairness excuses a rise, and a stalled rank says what each rule does", async () => {
  const source = readFileSync(example("semaphore"), "utf8");
  const rank = "rank: (s) => s.inside.size";
  const file = writeModel(
    source
      .replace('fair: ["Enter", "Leave"]', `$&, ${rank}`)
      .replace("(s.waiting.isEmpty() ? 1 : 0)", "0"),
  );
  const report = await explore(file);
  // The violated property's rank is no news.
  const { Busy, ...rest } = ranksOf(report);
  expect(rest).toEqual({ ServedIfStrong: { property: "ServedIfStrong", status: "accepted" } });
  expect(Busy.fault).toMatchObject({ kind: "stalled", after: [0], trace: [{ rule: null }] });
  expect(renderTerminal(report, false)).toContain("Each of Ask(1), Ask(2) has a step that keeps");
});

test("a rank builds on another property, but never in a circle", async () => {
  const toTwo = (hints: string) =>
    `leadsTo((s) => s.x < 2, (s) => s.x >= 2, { fair: ["Up"], ${hints} })`;
  const whole = `Whole: ${reaches("rank: (s) => (s.x < 2 ? 1 : 0)")}`;
  const good = counter(`${whole}, Part: ${toTwo("rank: (s) => 2 - s.x")}`);
  expect(ranksOf(await explore(good, { properties: ["Whole"] })).Whole.buildsOn).toEqual(["Part"]);
  const circle = counter(`A: ${toTwo("rank: () => 0")}, B: ${toTwo("rank: () => 0")}`);
  const { A, B } = ranksOf(await explore(circle));
  expect([A.fault.kind, B.fault.kind]).toEqual(["stalled", "stalled"]);
});

test("a step out of the goal of eventuallyAlways must lower the rank", async () => {
  const settles = (rank: string) =>
    `eventuallyAlways((s) => s.x % 2 === 1, { fair: ["Up"], rank: ${rank} })`;
  const file = counter(
    `Right: ${settles("(s) => 3 - s.x")}, Wrong: ${settles("(s) => [2, 1, 1, 0][s.x]")}`,
  );
  const { Right, Wrong } = ranksOf(await explore(file));
  expect([Right.status, Wrong.fault.kind, Wrong.fault.trace.length]).toEqual([
    "accepted",
    "same",
    3,
  ]);
});

test("an unfair cycle out of the goal of eventuallyAlways needs a stronger goal", async () => {
  const flapping = (goal: string) =>
    writeModel(`import { defineModel, eventuallyAlways } from "stdform";
export default defineModel<{ up: boolean; calm: boolean }>({
  name: "M",
  *init() { yield { up: true, calm: false }; },
  rules: {
    *Flap(s) { if (!s.calm) yield { ...s, up: !s.up }; },
    *Calm(s) { yield { up: true, calm: true }; },
  },
  properties: { Up: eventuallyAlways((s) => ${goal}, { fair: ["Calm"], rank: (s) => (s.calm ? 0 : 1) }) },
});`);
  const report = await explore(flapping("s.up"));
  expect(renderTerminal(report, false)).toContain("add to the goal that the fair step has");
  expect(ranksOf(await explore(flapping("s.up && s.calm"))).Up.status).toBe("accepted");
});

test("under a view, a rank is said to be unchecked", async () => {
  const file = counter(`Ends: ${ends("() => 0")}`, UP, "view: (s) => s.x,");
  const report = await explore(file, { view: true });
  expect(report.exitCode).toBe(0);
  expect(renderTerminal(report, false)).toContain("The rank of Ends is not checked, as states");
});

test("the translation check compares a compiled rank with the plain one", () => {
  const [model, ir] = [loadModel(FAULTY), compileModel(FAULTY)];
  const system = new TransitionSystem(model, resolveInstance(model));
  for (const x of [0, 1, 2, 3]) expect(new Validator(system, ir).inspect({ x })).toBe(true);
  const [first, second, ...rest] = ir.ranks.rankings;
  const rankings = [{ ...first, rank: second.rank }, second, ...rest];
  const wrong = new Validator(system, { ...ir, ranks: { ...ir.ranks, rankings } });
  expect(() => wrong.inspect({ x: 0 })).toThrow("disagree on the rank of Right");
});

test("the translation check compares an inferred rank too", async () => {
  const file = writeModel(readFileSync(example("semaphore"), "utf8"));
  const withRank = (name: string, rank: string, pending: string) => {
    const lemmaFile = path.join(file, `../${name}.ts`);
    writeFileSync(
      lemmaFile,
      `import type { SetOf } from "stdform";
      interface State { readonly permits: number; readonly waiting: SetOf<number>; readonly inside: SetOf<number> }
      function rank(s: State, p: number, params: { readonly n: number }): number { return ${rank}; }
      function pending(s: State, p: number): boolean { return ${pending}; }
      export const lemmas = {};
      export const ranks = { ServedIfWeak: { rank, pending } };`,
    );
    return loadModel(file, lemmaFile);
  };
  const [rank, pending] = ["s.permits + params.n - p", "s.waiting.has(p)"];
  const right = withRank("right", rank, pending);
  const ir = await irOf(right, {});
  const inspect = (model: LoadedModel) => {
    const system = new TransitionSystem(model, resolveInstance(model));
    return new Validator(system, ir).inspect(system.initialStates()[0]);
  };
  expect(inspect(right)).toBe(true);
  expect(() => inspect(withRank("a", "s.permits", pending))).toThrow("the rank of ServedIfWeak(1)");
  expect(() => inspect(withRank("b", rank, "p === 2"))).toThrow("pending of ServedIfWeak(2)");
});

test("a wrong rank does not hide from the library that the constraint leaves no verdict", async () => {
  const file = counter(`Live: ${reaches("rank: (s) => s.x")}`, UP, "constraint: (s) => s.x < 2,");
  const error = await explore(file).catch((thrown) => thrown);
  expect(error.message).toBe("the constraint cuts the runs that would decide Live");
  expect(ranksOf(error.report).Live.fault.kind).toBe("higher");
});
