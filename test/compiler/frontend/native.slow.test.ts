/** JavaScript's own Set and Map in the state, through each command. */
import { writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { inputOf } from "../../../src/bundle.js";
import { replayTrace } from "../../../src/commands/replay.js";
import { conform, crosscheck, explore, infer, traces, validate } from "../../../src/index.js";
import { Printer } from "../../../src/proof/inference/text/expressions.js";
import { ParameterText } from "../../../src/search/plain/load/parameter-text.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { compileModel, lintModel } from "../../helpers/compile.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { strictErrors } from "../../proof/inference/type-check.js";

const IMPORTS =
  'import { defineModel, eachOf, equal, refines, setFrom, setOf, type Steps, update } from "stdform";';

/** A model with a rule for each body, one on each line from the fourth on. */
const modelOf = (bodies: string[], rest = "") =>
  writeModel(`${IMPORTS}
interface State { n: number; a: Set<number>; b: Set<number>; m: Map<number, { n: number }>; g: Map<number, Set<number>> }
export default defineModel<State>({ name: "M", ${rest} rules: {
${bodies.map((body, i) => `*R${i}(s) { if (s.n > 1) return; ${body} },`).join("\n")} },
*init() { yield { n: 0, a: new Set([2, 1]), b: new Set(), m: new Map([[1, { n: 0 }]]), g: new Map([[1, new Set([5])]]) }; } });`);

const inDraft = (change: string) => `yield update(s, (d) => { d.n++; ${change} });`;
const inClone = (change: string) => `const d = structuredClone(s); d.n++; ${change} yield d;`;

test("the idioms of real code have the same graph in both engines", async () => {
  const changes = [
    "if (d.m.has(1)) d.m.set(1, { ...d.m.get(1)!, n: 4 });",
    "d.g.set(2, new Set(d.g.get(2) ?? []).add(3));",
    "d.g.set(2, new Set([...(d.g.get(1) ?? []), 3]));",
    "for (const x of s.g.get(1) ?? []) d.a.add(x);",
    "d.g.get(1)?.delete(5);",
    "const group = d.g.get(3) ?? new Set<number>(); d.g.set(3, new Set(group).add(1));",
    "for (const [k, job] of s.m) if (job.n === 0) d.m.delete(k);",
  ];
  const file = modelOf([
    ...changes.flatMap((change) => [inDraft(change), inClone(change)]),
    inDraft("const job = d.m.get(1); if (job) { job.n++; d.m.set(1, job); }"),
    "const m = new Map(s.m); m.delete(1); m.set(1, { n: 9 }); yield { ...s, n: s.n + 1, m };",
    "yield { ...s, n: s.n + 1, g: new Map(s.g).set(1, new Set(s.g.get(1)).add(2)) };",
  ]);
  expect(await crosscheck(file, { against: "fast" })).toMatchObject({ differences: [] });
});

test("what changes the state, compares by identity or needs an order is refused", () => {
  const cases = {
    "s.a.add(1); yield s;": "mutation",
    "s.m.get(1)!.n++; yield s;": "mutation",
    "const m = new Map(s.m); m.get(1)!.n++; yield { ...s, m };": "mutation",
    "const a = new Set(s.a); yield { ...s, a }; a.add(1);": "mutation",
    [inDraft("d.b = d.a; d.a.add(3);")]: "mutation",
    [inDraft("for (const x of d.a) if (x < 9) d.a.add(x + 1);")]: "mutation",
    [inDraft("for (const x of d.g.get(1) ?? []) if (x < 9) d.g.get(1)!.add(x + 1);")]: "mutation",
    [inClone("for (const x of d.g.get(1) ?? []) if (x < 9) d.g.get(1)!.add(x + 1);")]: "mutation",
    [inClone("const old = d.g.get(1) ?? new Set(); d.g.get(1)!.add(7); d.n = old.size;")]:
      "mutation",
    "if (s.a === s.b) yield s;": "record-identity",
    "yield { ...s, n: s.m.keys().next().value ?? 0 };": "set-order",
    "const [n] = s.a; yield { ...s, n };": "set-order",
    "yield { ...s, m: new Map([...s.m, ...[...s.a].map((n) => [0, { n }] as const)]) };":
      "set-order",
  };
  const expected = Object.values(cases).map((code, i) => `model\\.ts:${i + 4}:.*\\[${code}\\]`);
  expect(() => compileModel(modelOf(Object.keys(cases)))).toThrow(
    new RegExp(expected.join("[^]*")),
  );
});

test.each([
  "yield { ...s, b: s.a };",
  "yield { ...s, g: new Map(s.g).set(2, s.g.get(1)!) };",
  inClone("d.g.set(2, d.g.get(1)!);"),
])("a change within a clone is refused after %s", (sharing) => {
  const file = modelOf([inClone("d.a.add(3); d.g.get(1)!.add(3);"), sharing]);
  expect(lintModel(file).mistakes).not.toEqual([]);
});

describe("outside the subset", () => {
  const cacheOf = (use: string, invariant: string) =>
    writeModel(`${IMPORTS}
interface State { cache: Map<number, number>; last: number; evicted: number }
export default defineModel<State>({ name: "Cache",
  *init() { yield { cache: new Map(), last: 0, evicted: 0 }; },
  rules: { *Use(s) { for (const key of [1, 2, 3]) { const d = structuredClone(s); ${use} yield d; } } },
  properties: { Holds: (s) => ${invariant} } });`);
  const evict = (oldest: string) =>
    `if (d.cache.size > 2) { d.evicted = ${oldest}; d.cache.delete(d.evicted); }`;
  const OLDEST = [
    "d.cache.keys().next().value!",
    "[...d.cache][0][0]",
    "Array.from(new Set(d.cache.keys()))[0]",
    "(([[first]]) => first)(d.cache)",
  ];
  const STOP = /model\.ts:5:\d+: this may depend on the order in which a Set or Map was filled/;

  // With sorted keys, 3 is never the first of a full cache. In Node it is.
  test.each(OLDEST)("an LRU cache that evicts %s does not pass", async (oldest) => {
    const use = `d.cache.delete(key); d.cache.set(key, 0); ${evict(oldest)}`;
    await expect(explore(cacheOf(use, "s.evicted !== 3"))).rejects.toThrow(STOP);
  });

  test("a FIFO gets no violation that Node would not have", async () => {
    const use = `d.evicted = 0; if (!d.cache.has(key)) { const newest = d.last; d.cache.set(key, 0);
      d.last = key; ${evict(OLDEST[0])} if (d.evicted === newest && newest > 0) d.evicted = -1; }`;
    const file = cacheOf(use.replace("\n", ""), "s.evicted !== -1");
    await expect(explore(file)).rejects.toThrow(STOP);
  });

  test("a model passes if its keys only ascend, or if it looks at no order", async () => {
    const ascending = `if (key <= d.last) continue; d.last = key; d.cache.set(key, 0); ${evict(OLDEST[0])}`;
    const unordered = "d.cache = new Map([...d.cache]).set(key, JSON.stringify(key).length);";
    for (const use of [ascending, unordered])
      expect(
        await explore(cacheOf(use, "[...s.cache.values()].every((n) => n < 2)")),
      ).toMatchObject({ ok: true, warnings: [expect.stringContaining("outside the subset")] });
  });

  test("two equal sets are not compared by identity", async () => {
    const file = modelOf(
      ["yield { ...s, n: 2, b: new Set(s.a) };"],
      "properties: { P: (s) => s.a !== s.b },",
    );
    await expect(explore(file)).rejects.toThrow(/compared with an equal value by identity/);
  });
});

describe("a model of locks", () => {
  const source = (properties: string) => `${IMPORTS}
interface Params { clients: ReadonlySet<number> }
interface State { waiting: Set<number>; holding: Map<number, number>; isFree: boolean }
function* Ask(s: State, c: number): Steps<State> {
  if (!s.holding.has(c)) yield { ...s, waiting: new Set(s.waiting).add(c) };
}
function* Grant(s: State): Steps<State> {
  if (s.isFree) for (const c of s.waiting)
    yield update(s, (d) => { d.waiting.delete(c); d.holding.set(c, 1); d.isFree = false; });
}
function* Release(s: State): Steps<State> {
  for (const [c] of s.holding) yield update(s, (d) => { d.holding.delete(c); d.isFree = true; });
}
export default defineModel<State, Params>({ name: "Locks", parameters: { clients: new Set([2, 1]) },
  *init() { yield { waiting: new Set(), holding: new Map(), isFree: true }; },
  rules: { Ask: eachOf((p) => p.clients, Ask), Grant, Release }, ${properties} });`;
  const file = writeModel(source("properties: { Mutex: (s) => s.holding.size <= 1 }"));

  test("takes a Set as a parameter, and has a symmetry", async () => {
    const parameters = { clients: new ParameterText("1,2,3") };
    expect(await explore(file, { parameters })).toMatchObject({ ok: true, states: 20 });
    expect(await explore(file, { parameters, symmetry: true })).toMatchObject({ states: 7 });
  });

  test("drives a system that holds a Set and a Map", async () => {
    const driver = {
      start: (state) => structuredClone(state),
      rules: {
        Ask: (own, { c }) => own.waiting.add(c),
        Grant: (own, { c }) => (own.waiting.delete(c), own.holding.set(c, 1), (own.isFree = false)),
        Release: (own, { c }) => (own.holding.delete(c), (own.isFree = true)),
      },
      observe: (own) => own,
    };
    expect((await conform(file, driver)).divergence).toBeNull();
    const faulty = { ...driver, rules: { ...driver.rules, Ask: (own) => own.waiting.add(1) } };
    expect((await conform(file, faulty)).divergence.message).toContain("waiting: only the");
  });

  test("validates a log", async () => {
    const log = (waiting: unknown) => [{ rule: "Ask", state: { waiting } }];
    expect((await validate(file, log(new Set([2])))).ok).toBe(true);
    expect((await validate(file, log({ "#set": [1] }))).ok).toBe(true);
    expect((await validate(file, log(new Set([3])))).ok).toBe(false);
  });

  test("replays its counterexamples and its ITF traces", async () => {
    const broken = writeModel(
      source("properties: { Few: (s) => [...s.holding.keys()].every((c) => c < 2) }"),
    );
    const out = scratchFolder();
    writeFileSync(path.join(out, "report.json"), JSON.stringify(await explore(broken)));
    expect(await replayTrace(path.join(out, "report.json"), inputOf(broken))).toMatchObject({
      ok: true,
      stillViolated: true,
    });
    const { files } = await traces(file, { out: scratchFolder() });
    expect(await replayTrace(files[0], inputOf(file))).toMatchObject({ ok: true });
  });

  test("gets lemmas in the methods of Set and Map", async () => {
    const { exitCode, lemmas } = await infer(file);
    expect(exitCode).toBe(0);
    expect(lemmas.map((lemma) => lemma.source).join()).toContain("s.holding");
    expect(strictErrors(path.join(file, "../model.lemmas.ts"))).toEqual([]);
  });

  test("has a history of a Set, and refines a model with one", async () => {
    const abstract = `${IMPORTS} export default defineModel<{ asked: Set<number> }>({ name: "Asked",
      *init() { yield { asked: new Set() }; },
      rules: { *Flip(s) { for (const c of [1, 2]) yield update(s, (d) => { if (!d.asked.delete(c)) d.asked.add(c); }); } } });`;
    const parts = `properties: { Refines: refines(abstract, { state: (s: State) => ({ asked: s.waiting }) }) },
      history: { init: () => new Set<number>(), next: (h: Set<number>, _: State, t: State) => new Set([...h, ...t.waiting]) },
      lemmas: { Asked: (s: State, _: Params, h: Set<number>) => [...s.holding.keys()].every((c) => h.has(c)) }`;
    const model = writeModel({
      "model.ts": `import abstract from "./abstract.js";\n${source(parts).replace("<State, Params>", "<State, Params, Set<number>>")}`,
      "abstract.ts": abstract,
    });
    expect(await explore(model, { engine: "fast" })).toMatchObject({ ok: true, warnings: [] });
  });
});

test("a test of a Set or Map is printed as a lemma that compiles", () => {
  const tests = [
    "s.a.has(s.n) && s.m.has(1) && s.m.size > s.b.size",
    "[...s.a].every((x) => s.b.has(x) || (s.g.get(x)?.size ?? 0) > 0)",
    "[...s.m.keys()].some((k) => s.m.get(k)!.n > 0 && s.g.get(k)!.has(k))",
    "[...s.a].filter((x) => x > 1).length === 1",
    "[...s.a].reduce((sum, x) => sum + x, 0) > 0",
    "equal(s.a, s.b) || equal(new Set(s.a).add(1), s.b)",
    "[...s.g.values()].every((group) => group.has(1))",
    "new Set([...s.a, ...s.b]).size > 1",
  ];
  const withTests = (all: string[]) =>
    modelOf(
      ["yield s;"],
      `properties: { ${all.map((one, i) => `P${i}: (s) => ${one}`).join(", ")} },`,
    );
  const ir = compileModel(withTests(tests));
  const printed = ir.properties.map(({ holds }) => {
    const printer = new Printer({
      ir,
      written: () => null,
      name: ({ name }, taken) => name + taken.length,
    });
    return printer.print(holds.body);
  });
  expect(printed[0]).toContain("s.m.has(1)");
  const file = withTests(printed);
  expect(strictErrors(file)).toEqual([]);
  expect(compileModel(file).properties).toHaveLength(tests.length);
});

test("the job queue has the same graph in each tool, under a bound on its clock", async () => {
  const file = path.join(PACKAGE_ROOT, "test/fixtures/real-code/services/queue.bounded.ts");
  for (const against of ["fast", "tlc"] as const)
    expect(await crosscheck(file, { against })).toMatchObject({ differences: [] });
});
