import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { induct, infer, UsageError } from "../../src/index.js";
import { stdform, stdformJson } from "../helpers/cli.js";
import { counterModel, editFile, writeModel } from "../helpers/models.js";
import { expectFitsSchema } from "../helpers/reports.js";
import { fixture, protocol } from "../proof/inference/models.js";
import { BOUNDED, pairModel, TWICE } from "../proof/prover/models.js";

const beside = (model, name) => path.join(path.dirname(model), name);
const read = (file) => readFileSync(file, "utf8");
const isBroken = ({ counterexample }) => counterexample !== null;

function importLemmas(model) {
  editFile(model, /^/, 'import { lemmas as inferred } from "./model.lemmas.js";\n');
  editFile(model, /properties:/, "lemmas: { ...inferred }, properties:");
}

test("the lemmas go to a file of their own, make the grid whole, and are each needed", async () => {
  const model = protocol("toy-consensus-epr");
  const before = read(model);
  const { exitCode, json } = await stdformJson(["infer", model, "--html", beside(model, "r.html")]);
  expect(exitCode).toBe(0);
  expectFitsSchema("report", json);
  expect(read(model)).toBe(before);
  expect(json.verdicts.every(({ verdict }) => verdict === "not-run")).toBe(true);
  for (const { name, source } of json.lemmas) {
    expect(read(beside(model, "model.lemmas.ts"))).toContain(source);
    expect(read(beside(model, "r.html"))).toContain(name);
  }

  // A source can also stand in the model's own file.
  const pasted = (lemmas) =>
    writeModel(
      'import { equal } from "stdform";\n' +
        before.replace(
          "properties:",
          `lemmas: { ${lemmas.map(({ name }) => name)} }, properties:`,
        ) +
        lemmas.map(({ source }) => source).join("\n"),
    );
  const { cells } = await induct(pasted(json.lemmas.slice(1)), { parameters: { n: 3 } });
  expect(cells.some(isBroken)).toBe(true);
  importLemmas(model);
  expect((await induct(model, { parameters: { n: 3 } })).cells.some(isBroken)).toBe(false);
});

test("the same seed gives the same file, and one that is edited or imported is kept", async () => {
  const model = pairModel(BOUNDED);
  const file = beside(model, "model.lemmas.ts");
  expect((await infer(model)).lemmas).toHaveLength(1);
  const first = read(file);
  await infer(model);
  expect(read(file)).toBe(first);

  appendFileSync(file, "// mine\n");
  expect((await infer(model)).lemmaFile).toMatch(/model\.lemmas2\.ts$/);
  await expect(infer(model, { out: file })).rejects.toThrow(UsageError);
  await expect(infer(model, { out: model })).rejects.toThrow(/in use or was edited/);
  expect(read(file)).toBe(`${first}// mine\n`);

  writeFileSync(file, first);
  importLemmas(model);
  expect((await infer(model)).lemmas).toEqual([]);
  expect(read(file)).toBe(first);
});

test("the model's own lemmas are built on, and not found again", async () => {
  const model = pairModel(BOUNDED + TWICE);
  expect(await infer(model)).toMatchObject({ exitCode: 0, lemmas: [] });
  expect(existsSync(beside(model, "model.lemmas.ts"))).toBe(false);
});

test("a false invariant gives a trace, and no lemmas", async () => {
  const model = protocol("lock-server", true);
  const { exitCode, violation, lemmas } = await infer(model);
  expect({ exitCode, lemmas }).toEqual({ exitCode: 1, lemmas: [] });
  expect(violation.trace.map(({ rule }) => rule)).toEqual([null, "Connect", "Connect"]);
});

test("giving up is no pass, and shows the counterexample that is left", async () => {
  const model = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ root: number; square: number }>({
  name: "Squares",
  *init() { yield { root: 0, square: 0 }; },
  rules: { *Step(s) { yield { root: s.root + 1, square: s.square + 2 * s.root + 1 }; } },
  properties: { Never: (s) => s.square !== 15 },
});`);
  const { exitCode, stdout } = await stdform(["infer", model]);
  expect(exitCode).toBe(3);
  expect(stdout).toMatch(/Step does not keep [^]*gave up/);
});

test("a model's text stays text in its lemmas", async () => {
  const { exitCode, lemmas } = await infer(fixture("awkward"));
  expect(exitCode).toBe(0);
  expect(lemmas.map(({ source }) => source).join()).toContain('s["in box"]');
});

test("what another file exports is imported, and not copied", async () => {
  const model = writeModel({
    "model.ts": `import { defineModel } from "stdform";
import { isEven, type State } from "./parts/shared.js";
export default defineModel<State>({
  name: "Split",
  *init() { yield { x: 0, odd: false }; },
  rules: { *Step(s) { yield { x: s.x + 2, odd: !isEven(s.x) }; } },
  properties: { Even: (s) => !s.odd },
});`,
    "parts/shared.ts": `export interface State { readonly x: number; readonly odd: boolean }
export const isEven = (x: number): boolean => x % 2 === 0;`,
  });
  expect((await infer(model)).lemmas).toMatchObject([
    { source: expect.stringContaining("isEven(s.x)") },
  ]);
  expect(read(beside(model, "model.lemmas.ts"))).toContain(
    'import { isEven, type State } from "./parts/shared.js";',
  );
});

test("there is no verdict without an invariant, and --seed needs --infer", async () => {
  const model = counterModel({ Step: "[x]" });
  expect((await stdform(["infer", model])).exitCode).toBe(3);
  expect(await stdform(["prove", model, "--seed", "2"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("add --infer"),
  });
});
