import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { LIVENESS } from "../../../bench/faults.js";
import { validateForProof } from "../../../src/checks/translation.js";
import { importEmitterOf, irOf } from "../../../src/compiler/compiled.js";
import { explore, infer, type Report } from "../../../src/index.js";
import { storedRanks } from "../../../src/proof/inference/reuse.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { cellsModel } from "../../helpers/refinement-models.js";
import { fixture, protocol } from "./models.js";
import { strictErrors } from "./type-check.js";

const lemmaFileOf = (model: string) => path.join(model, "../model.lemmas.ts");

/** For each kind of term, a model whose rank needs one. */
const EXPECTED = {
  batcher: "Math.max(0, params.timeout - s.age)",
  "chang-roberts": "s.messages.sum(",
  "fifo-server": "s.queue.indexOf(client)",
  peterson: "export function pendingOfServed(s: State, p: number): boolean",
  replicas: "params.writes - s.applied[replica]!",
  semaphore: "return s.inside.size;",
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
