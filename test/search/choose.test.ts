import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { inputOf } from "../../src/bundle.js";
import { runCommand } from "../../src/commands.js";
import { cacheKey } from "../../src/compiler/compiled.js";
import { compileModel } from "../helpers/compile.js";
import { type Engine, searchWithEngine, SMALL_WIDTH } from "../../src/search/choose.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { SMALL_GRAPH } from "../../src/search/translation/sampling.js";
import { compileModel as compile } from "../../src/compiler/frontend/compile.js";
import { writeCached } from "../../src/support/cache.js";
import { editFile, scratchFolder, writeModel } from "../helpers/models.js";

let cache: string;
beforeEach(() => void vi.stubEnv("STDFORM_CACHE", (cache = scratchFolder())));
afterEach(() => void vi.unstubAllEnvs());

const LARGE = SMALL_GRAPH + 1;
const counter = (step = "s.x + 1") =>
  writeModel(`import { defineModel, type Steps } from "stdform";
    interface State { readonly x: number }
    export default defineModel<State, { readonly n: number }>({ name: "Counter", parameters: { n: 3 },
      *init(): Steps<State> { yield { x: 1 }; },
      rules: { *Up(s, { n }): Steps<State> { if (s.x < n) yield { x: ${step} }; } } });`);

async function explored(file: string, n: number, engine: Engine = "auto") {
  let compiled = false;
  const notes: string[] = [];
  const model = loadModel(file);
  const { states } = await searchWithEngine(
    model,
    resolveInstance(model, { parameters: { n } }),
    engine,
    {
      progress: (line) => void (compiled ||= line.includes("compiling")),
      note: (text) => void notes.push(text),
    },
  );
  return { states, compiled, notes };
}

test("the compiler starts only for a large graph, and once for each text", async () => {
  const file = counter();
  expect(await explored(file, SMALL_GRAPH)).toMatchObject({ states: SMALL_GRAPH, compiled: false });
  expect(await explored(file, LARGE, "plain")).toMatchObject({ states: LARGE, compiled: false });
  const notes = ["The fast engine made this search."];
  expect(await explored(file, LARGE)).toEqual({ states: LARGE, compiled: true, notes });
  expect(await explored(file, 7)).toEqual({ states: 7, compiled: false, notes: [] });
  expect(await explored(file, 7, "fast")).toMatchObject({ states: 7, compiled: false });
  editFile(file, "s.x + 1", "s.x + 2");
  expect(await explored(file, 7, "fast")).toMatchObject({ states: 4, compiled: true });
});

test("a small graph is the plain run's, however wide it is", async () => {
  const file = writeModel(`import { defineModel, range, setOf, type Steps } from "stdform";
    interface State { readonly x: number; readonly y: number }
    export default defineModel<State, { readonly n: number }>({ name: "Wide", parameters: { n: 3 },
      *init(p): Steps<State> { for (const x of range(1, p.n)) yield { x, y: 0 }; },
      rules: { *Up(s): Steps<State> {
        const unused = setOf(s.x).without(${SMALL_WIDTH + 2}).only();
        if (s.y === 0) yield { ...s, y: 1 };
      } } });`);
  const states = 2 * (SMALL_WIDTH + 1);
  expect(await explored(file, SMALL_WIDTH + 1)).toEqual({ states, compiled: true, notes: [] });
  await expect(explored(file, SMALL_WIDTH + 2)).rejects.toThrow("only() of a set of 0");
});

test("a damaged or unwritable cache costs only time", async () => {
  const file = counter();
  await explored(file, 7, "fast");
  const folder = path.join(cache, readdirSync(cache)[0]);
  const entries = readdirSync(folder).map((name) => path.join(folder, name));
  for (const entry of entries)
    writeFileSync(entry, readFileSync(entry, "latin1").replace(/x \+ 1|add/, "sub"), "latin1");
  expect(await explored(file, 7, "fast")).toMatchObject({ states: 7, compiled: true });
  vi.stubEnv("STDFORM_CACHE", entries[0]);
  expect(await explored(file, 7, "fast")).toMatchObject({ states: 7, compiled: true });
});

test("a model that is edited between loading and compiling is not cached as the old one", async () => {
  const model = loadModel(counter());
  editFile(model.file, "s.x + 1", "s.x + 2");
  const instance = resolveInstance(model, { parameters: { n: LARGE } });
  await expect(searchWithEngine(model, instance, "fast")).rejects.toThrow("changed while");
  expect(await searchWithEngine(model, instance, "auto")).toMatchObject({ states: LARGE });
});

test("a model outside the subset is left to the plain run, unless the fast one is asked for", async () => {
  const file = counter("Number(JSON.stringify(s.x)) + 1");
  const notes = [expect.stringMatching(/plain run.*model.ts:5/)];
  expect(await explored(file, LARGE)).toMatchObject({ states: LARGE, notes });
  await expect(explored(file, 3, "fast")).rejects.toMatchObject({ exitCode: 2 });
});

test("where the engines disagree, auto gives the plain run's result and says so", async () => {
  const file = counter();
  const wrong = compileModel(counter("1 % (s.x - 1)"));
  const model = loadModel(file);
  writeCached(cacheKey("ir", model), { ...wrong, expectations: compile(model).expectations });
  const notes = [expect.stringContaining("disagree on whether rule Up fails")];
  expect(await explored(file, LARGE)).toMatchObject({ states: LARGE, notes });
  expect(
    (await runCommand("explore", inputOf(file), { parameters: { n: 7 }, engine: "fast" })).exitCode,
  ).toBe(3);
});

test("the user's limit holds on either side of the switch", async () => {
  for (const maxStates of [SMALL_GRAPH, LARGE]) {
    const report = await runCommand("explore", inputOf(counter()), {
      parameters: { n: 2 * LARGE },
      maxStates,
    });
    expect(report.exitCode).toBe(3);
    expect(report.checks[0].reason).toContain(maxStates.toLocaleString("en-US"));
  }
});

test("explore takes the fast engine for a large graph, and reports that", async () => {
  const { ok, notes } = await runCommand("explore", inputOf(counter()), {
    parameters: { n: LARGE },
  });
  expect({ ok, notes }).toEqual({ ok: true, notes: ["The fast engine made this search."] });
});

test("wrong options are refused", async () => {
  await expect(runCommand("explore", inputOf(counter()), { engine: "fsat" })).rejects.toThrow(
    /engine.*fast/,
  );
  await expect(
    runCommand("crosscheck", inputOf(counter()), { against: "fast", spec: "M.tla" }),
  ).rejects.toThrow("--spec");
});

test("crosscheck compares the fast engine's graph", async () => {
  const { ok, checks } = await runCommand("crosscheck", inputOf(undefined), { against: "fast" });
  expect(ok).toBe(true);
  expect(checks).toMatchObject([{ tool: "fast", otherStates: 248, otherTransitions: 478 }]);
});
