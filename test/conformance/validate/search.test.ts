import { readdirSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { searchLog, TUNING } from "../../../src/conformance/validate/search.js";
import { Tape } from "../../../src/conformance/validate/tape.js";
import { setOf } from "../../../src/runtime/index.js";
import { Arena, canonical, idOf } from "../../../src/runtime/intern.js";
import { kindNames } from "../../../src/runtime/kinds.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { CRAMPED } from "../../differential/logs.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";

const model = loadModel(
  writeModel(`import { defineModel, everyStep, setOf, type SetOf } from "stdform";
  interface State { x: number; clock: number; ids: SetOf<string>; byId: Record<string, number> }
  function* pair() { for (const n of [1, 2]) yield n; }
  function push(list: number[], n: number) { list.push(n); }
  export default defineModel<State>({
    name: "Log",
    *init() { yield { x: 0, clock: 0, ids: setOf(), byId: {} }; },
    rules: {
      *Add(s) { for (const n of [1, 2]) yield { ...s, x: s.x + n }; },
      *Set(s) { for (const x of [-1, 0, -2]) yield { ...s, x }; },
      *Tick(s) { yield { ...s, clock: s.clock + 1 }; },
      *Keep(s) { yield s; },
      *Fresh(s) {
        const clock = s.clock + 1;
        for (const x of [0, 1]) yield { x, clock, ids: setOf("id" + clock), byId: { ["id" + clock]: x } };
      },
      *Risk(s) { yield s; if (s.x === 1) throw new Error("one"); },
      *Sum(s) { let x = 0; for (const n of [1, 2]) { x += n; yield { ...s, x }; } },
      *Push(s) { const seen: number[] = []; for (const n of [1, 2]) { push(seen, n); yield { ...s, x: seen.length }; } },
      *First(s) { for (const n of [1, 2]) { yield s; break; } },
      *Early(s) { for (const n of [1, 2]) { yield s; return; } },
      *Helped(s) { const x = [...pair()].length; for (const n of [2]) yield { ...s, x }; },
      *Shadow(s) { for (const n of [2]) for (const n of [7]) yield { ...s, x: n }; },
      *Wide(s) { for (let n = 0; n < 9; n++) { if (n !== 2) throw new Error("run"); yield s; } },
    },
    properties: { NotMinusOne: (s) => s.x !== -1, SmallFall: everyStep((s, t) => s.x - t.x < 100) },
  });`),
);
const system = new TransitionSystem(model, resolveInstance(model));

const times = (count: number, step: object) => Array(count).fill(step);
const search = (steps: object[], options = {}, tuning = TUNING) =>
  searchLog(system, [steps.map((step, i) => ({ line: i + 1, ...step }))], options, tuning);
const [Add, Keep] = [{ rule: "Add" }, { rule: "Keep" }];

describe.each([TUNING, CRAMPED])("with a window of $window", (tuning) => {
  test("names the first line that no run explains, and the states before it", async () => {
    const result = await search([Add, Add, Add, { ...Keep, state: { x: 7 } }, Add], {}, tuning);
    expect(result).toMatchObject({ kind: "unexplained", steps: 3, impasse: { step: { line: 4 } } });
    const { states, runTo } = result.impasse;
    expect(states.map(({ x }) => x).sort()).toEqual([3, 4, 5, 6]);
    expect(runTo(states[0])).toMatchObject({ lines: [null, 1, 2, 3], omitted: 0 });
  });

  test("undoes a choice that was made long before", async () => {
    const log = [Add, ...times(30, Keep), { ...Keep, state: { x: 2, clock: 25 } }];
    expect((await search(log, { hidden: ["Tick"] }, tuning)).kind).toBe("explained");
  });

  test("ends at a limit if the log is wrong and the hidden steps have no end", async () => {
    const log = [...times(5, Keep), { ...Keep, state: { x: 1 } }];
    const result = await search(log, { hidden: ["Tick"], maxStates: 2_000 }, tuning);
    expect(result).toMatchObject({ kind: "limit", impasse: { step: { line: 6 } } });
  });

  test("reports an invariant that the run breaks, however long before the end", async () => {
    const log = [Add, { rule: "Set", state: { x: -1 } }, ...times(150, Add)];
    const result = await search(log, {}, tuning);
    expect(result).toMatchObject({ kind: "violated", line: 2, run: { lines: [null, 1, 2] } });
    expect(result.violation).toMatchObject({ property: "NotMinusOne" });
  });
});

describe("properties", () => {
  test("a run that breaks none is preferred", async () => {
    const log = [{ rule: "Set" }, ...times(20, Keep), { rule: "Set", state: { x: 0 } }];
    expect((await search(log)).kind).toBe("explained");
  });

  test("a step invariant is checked", async () => {
    const result = await search([...times(110, Add), { rule: "Set", state: { x: 0 } }]);
    expect(result).toMatchObject({ line: 111, violation: { property: "SmallFall" } });
  });
});

describe("a rule that throws", () => {
  const Risk = { rule: "Risk" };
  test("is an error on the run that is found, though it gave the step first", () =>
    expect(search([Add, { ...Risk, state: { x: 1 } }])).rejects.toThrow("Risk failed: one"));
  test("is none on another branch", async () =>
    expect((await search([Add, Risk])).kind).toBe("explained"));
  test("is an error if no run is found", () =>
    expect(search([Add, { ...Risk, state: { x: 9 } }])).rejects.toThrow("Risk failed: one"));
});

test.each([
  ["Sum", 3, "explained"],
  ["Push", 2, "explained"],
  ["First", 0, "unexplained"],
  ["Early", 0, "unexplained"],
  ["Helped", 2, "explained"],
  ["Shadow", 7, "explained"],
  ["Wide", 0, "explained"],
])("%s skips only the iterations that no other depends on", async (rule, x, kind) => {
  expect((await search([{ rule, choices: { n: 2 }, state: { x } }])).kind).toBe(kind);
});

test("a malformed value is named by its line", () =>
  expect(search([Add, { state: { x: 0.5 } }])).rejects.toThrow("line 2 of the log, x: 0.5 is not"));

test("an error in reading comes after the steps before it", async () => {
  function* log(x: number) {
    yield [{ line: 1, ...Add, state: { x } }];
    throw new Error("broken");
  }
  expect((await searchLog(system, log(9))).kind).toBe("unexplained");
  await expect(searchLog(system, log(1))).rejects.toThrow("broken");
});

test("a signal ends the wait for input", async () => {
  const stop = new AbortController();
  async function* log() {
    yield [{ line: 1 }];
    setImmediate(() => stop.abort());
    await new Promise(() => {});
  }
  const result = await searchLog(system, log(), { signal: stop.signal });
  expect(result).toMatchObject({ kind: "limit" });
});

test("the copy of a log is read back, and has no name that a killed process could leave", async () => {
  const folder = scratchFolder();
  vi.stubEnv("TMPDIR", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const tape = new Tape([[{ line: 1 }], [{ line: 2 }]]);
  const next = async () => (await tape.fill({}), tape.take()?.line);
  tape.branch([]);
  const first = [await next(), await next()];
  expect(readdirSync(folder)).toEqual([]);
  tape.rewind();
  expect([...first, await next(), await next(), await next()]).toEqual([1, 2, 1, 2, undefined]);
  await tape.close();
});

describe("a long log in which no state repeats", () => {
  const small = { ...TUNING, window: 20, garbage: 1_000, growth: 0 };
  function* fresh(count: number, between = (_: number) => {}) {
    for (let line = 1; line <= count; line++) {
      if (line % 500 === 0) between(line);
      yield [{ line, rule: "Fresh", state: { ids: { "#set": [`id${line}`] } } }];
    }
    yield [{ line: count + 1, rule: "Keep", state: { clock: -1 } }];
  }
  function* batched(steps: Iterable<object[]>) {
    const batch = [];
    for (const [step] of steps) if (batch.push(step) === 100) yield batch.splice(0);
    yield batch;
  }

  test("leaves few values behind, and its failure is explained", async () => {
    const sizes = () => new Arena().tableSize + kindNames.length;
    const before = sizes();
    const { impasse } = await searchLog(system, batched(fresh(2_000)), {}, small);
    expect(sizes() - before).toBeLessThan(2_500);
    const { trace, omitted } = impasse.runTo(impasse.states[0]);
    expect([impasse.step.line, omitted, trace.length]).toEqual([2_001, 1_900, 101]);
    for (const [i, { state }] of trace.entries()) expect(state.ids).toBe(setOf(`id${omitted + i}`));
  });

  test("keeps the values that other code makes meanwhile, also in another search", async () => {
    const make = (line: number) => canonical({ own: setOf(`id${line - 150}`) });
    const held = [];
    const note = (line: number) => held.push([line, make(line), idOf(make(line))]);
    const both = [1, 2].map(() => searchLog(system, batched(fresh(1_000, note)), {}, small));
    expect((await Promise.all(both)).map(({ steps }) => steps)).toEqual([1_000, 1_000]);
    expect(held).toHaveLength(4);
    for (const [line, value, id] of held)
      expect([make(line) === value, idOf(value)]).toEqual([true, id]);
  });
});
