import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { LIVENESS } from "../../../bench/faults.js";
import { validateForProof } from "../../../src/checks/translation.js";
import { importEmitterOf, irOf } from "../../../src/compiler/compiled.js";
import { explore, infer, type Report } from "../../../src/index.js";
import { LivenessInference } from "../../../src/proof/inference/ranks/infer.js";
import { storedRanks } from "../../../src/proof/inference/reuse.js";
import { conclusion } from "../../../src/report/wording.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { cellsModel } from "../../helpers/refinement-models.js";
import { fixture, protocol } from "./models.js";
import { strictErrors } from "./type-check.js";

const lemmaFileOf = (model: string) => path.join(model, "../model.lemmas.ts");

/** For each kind of term, a model whose rank needs one. */
const EXPECTED = {
  batcher: "Math.max(0, params.timeout - s.age)",
  "fifo-server": "s.queue.indexOf(client)",
  "job-queue": "Math.max(0, params.maxAttempts - s.jobs[jobId]!.attempts)",
  peterson: "export function pendingOfServed(s: State, p: number): boolean",
  replicas: "params.writes - s.applied[replica]!",
  semaphore: "return s.inside.size;",
  "ticket-lock": "range(s.serving, s.next - 1).every(",
};

test.each(Object.entries(EXPECTED))(
  "%s gets a rank that passes a strict tsc, and the translation check",
  async (name, text) => {
    const model = protocol(name);
    expect((await infer(model)).exitCode).toBe(0);
    expect(readFileSync(lemmaFileOf(model), "utf8")).toContain(text);
    expect(strictErrors(lemmaFileOf(model))).toEqual([]);
    const ranked = loadModel(model, lemmaFileOf(model));
    const seen = await validateForProof(ranked, await irOf(ranked, {}), {});
    expect(seen).toEqual({ broken: new Map(), thrown: null });
  },
);

test("a rank reads numbers inside unions, and counts the messages of one client", async () => {
  const model = fixture("relay");
  expect((await infer(model)).exitCode).toBe(0);
  expect(readFileSync(lemmaFileOf(model), "utf8")).toContain("Math.max(0, message.hopsLeft)");
  expect(strictErrors(lemmaFileOf(model))).toEqual([]);
});

test.each(LIVENESS)("%s with less fairness gets a trace, and no rank", async (name) => {
  const { exitCode, violation, lemmas } = await infer(protocol(name, true));
  expect(exitCode).toBe(1);
  expect(violation?.trace.length).toBeGreaterThan(0);
  expect(lemmas.filter((one) => one.name.startsWith("rankOf"))).toEqual([]);
});

test("a rank is read back until the model takes it as the note says", async () => {
  const file = protocol("peterson");
  const { notes } = await infer(file);
  const stored = async () => {
    const model = loadModel(file);
    return storedRanks(lemmaFileOf(file), await importEmitterOf(model, await irOf(model, {})));
  };
  expect(await stored()).toMatchObject([
    { property: "Served", rank: { name: "rankOfServed" }, pending: { name: "pendingOfServed" } },
  ]);
  const lines = notes.flatMap((note) => note.split("\n"));
  const [imported, options] = ["  import", "  rank:"].map((start) =>
    lines.find((line) => line.startsWith(start)),
  );
  editFile(file, /^/, `${imported}\n`);
  editFile(file, "fair: [", `${options}, fair: [`);
  editFile(file, "  init,", "  init, lemmas: { ...inferred },");
  expect((await explore(file)).exitCode).toBe(0);
  expect(await stored()).toEqual([]);
});

test("a rank is not counted as a lemma", async () => {
  const report = await infer(protocol("peterson"));
  const hints = report.lemmas.filter(({ hintOf }) => hintOf === "Served");
  expect(hints.map(({ name }) => name)).toEqual(["rankOfServed", "pendingOfServed"]);
  expect(conclusion(report).text).toContain(
    `With 1 rank and ${report.lemmas.length - 2} more lemma`,
  );
});

test("a written rank gets the lemmas that it needs", async () => {
  const model = protocol("semaphore");
  editFile(model, "fair: [", "rank: (s) => s.inside.size, fair: [");
  const { exitCode, lemmas } = await infer(model);
  expect(exitCode).toBe(0);
  expect(lemmas.map(({ source }) => source).join()).toContain("The rank of Served relies on it");
});

test("a refinement with fairness gets a trace if it is false, and else no rank", async () => {
  const implies = 'implies: { fair: ["Put"] }';
  const unfair = await infer(cellsModel(`fair: [], ${implies}`));
  expect(unfair).toMatchObject({ exitCode: 1, violation: { property: "Each" } });
  const fair = await infer(cellsModel(`fair: ["Put"], ${implies}`)).catch(
    (error: { report: Report }) => error.report,
  );
  expect(fair.exitCode).toBe(3);
  expect(fair.notes).toEqual(["Inference gave up on Each: `implies` needs a written proof."]);
});

/** Each job doubles a number until it is large. `Rests` comes last, and has a written rank. */
const DOUBLING = `
  import { defineModel, eventually, leadsTo } from "stdform";
  interface State { jobs: number; x: number }
  export default defineModel<State, { n: number }>({
    name: "Doubling",
    parameters: { n: 2 },
    assumptions: { some: ({ n }) => n >= 1 },
    *init({ n }) { yield { jobs: n, x: 0 }; },
    rules: {
      *Begin(s) { if (s.x === 0 && s.jobs > 0) yield { jobs: s.jobs - 1, x: 1 }; },
      *Work(s, { n }) { if (s.x > 0) yield { ...s, x: s.x > n ? 0 : 2 * s.x }; },
    },
    properties: {
      Drained: eventually((s) => s.jobs === 0, { fair: ["Begin", "Work"] }),
      Rests: leadsTo((s) => s.x > 0, (s) => s.x === 0, {
        fair: ["Work"],
        rank: (s, { n }) => Math.max(0, 2 * n - s.x),
      }),
    },
  });`;

test("a rank builds on another property", async () => {
  const { exitCode, lemmas } = await infer(writeModel(DOUBLING));
  expect(exitCode).toBe(0);
  const rank = lemmas.find(({ name }) => name === "rankOfDrained");
  expect(rank?.source).toContain("return Math.max(0, s.jobs);");
});

test("a rank that the prover gave up on is replaced by another", async () => {
  const file = protocol("semaphore");
  const model = loadModel(file);
  const ir = await irOf(model, {});
  const inference = new LivenessInference({
    model,
    emitter: await importEmitterOf(model, ir),
    control: {},
    seed: 1,
    file: lemmaFileOf(file),
    chosenIn: ({ properties }) => [...properties],
  });
  const none = { lemmas: [], ranks: [], unranked: [], instances: [], stuck: null, text: null };
  const [first] = (await inference.extend({ ...none, model, ir })).ranks;
  inference.bannedRanks.push(first);
  const [second] = (await inference.extend({ ...none, model, ir })).ranks;
  expect(second.property).toBe(first.property);
  expect(second.rank.source).not.toBe(first.rank.source);
});

/** Collatz's sequence ends, but no simple measure shows that. */
const HAILSTONE = (properties: string) => `
  import { defineModel, eventually } from "stdform";
  interface State { x: number }
  export default defineModel<State, { n: number }>({
    name: "Hailstone",
    parameters: { n: 7 },
    assumptions: { small: ({ n }) => n >= 1 && n <= 40 },
    *init({ n }) { yield { x: n }; },
    rules: { *Step(s) { if (s.x > 1) yield { x: s.x % 2 === 0 ? Math.floor(s.x / 2) : 3 * s.x + 1 }; } },
    properties: { ${properties} Ends: eventually((s) => s.x === 1, { fair: ["Step"] }) },
  });`;

test.each([
  ["is all there is to find", "", 3],
  ["stands beside an invariant", "Positive: (s) => s.x >= 1,", 0],
])("a property with no rank that %s", async (_, properties, exitCode) => {
  const model = writeModel(HAILSTONE(properties));
  const report = await infer(model).catch((error: { report: Report }) => error.report);
  expect(report.exitCode).toBe(exitCode);
  expect(report.notes.join()).toContain("Inference gave up on Ends: no rank");
  expect(existsSync(lemmaFileOf(model))).toBe(false);
});
