import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileModel } from "../helpers/compile.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { scratchFolder, writeModel } from "../helpers/models.js";
import { tlc } from "../helpers/tlc.js";
import { closedAfterAll, compared, expectAgreement } from "./agreement.js";
import { byFastEngine } from "./judges/fast.js";
import { byFastSearch, byReferenceSearch, byTlcSearch } from "./judges/searches.js";
import { byTlc } from "./judges/tlc.js";
import { expressionModel, smallModel, sourceOf } from "./models.js";
import { PLANTED, plantedTrial } from "./planted.js";
import { CORPUS, corpusSample, modelSample } from "./samples.js";
import { topLevel } from "./top-levels/model.js";
import { sampleTrial } from "./trials.js";

const JUDGES = { fast: byFastEngine, tlc: closedAfterAll(byTlc(tlc)) };
const SEARCHES = { "reference search": byReferenceSearch, "fast search": byFastSearch };
const IN_TLC = { "TLC's search": byTlcSearch(tlc) };

describe("the tools agree with bare Node", () => {
  // The slow tests give TLC's search the whole corpus.
  const alsoInTlc = ["names.ts", "text.ts"];
  test.each(CORPUS)("on %s", async (name) => {
    const judges = { ...SEARCHES, ...(alsoInTlc.includes(name) && IN_TLC) };
    await expectAgreement([sampleTrial(corpusSample(name))], judges);
  });

  test("on a random model", async () => {
    const trial = sampleTrial(modelSample(1, scratchFolder()));
    await expectAgreement([trial], { ...JUDGES, ...SEARCHES });
  });
});

describe("the comparison notices", () => {
  test.each(PLANTED)("$fault in each tool", async (planted) => {
    const { differences } = await compared([plantedTrial(planted)], JUDGES);
    const tools = differences.map((line) => /: (\w+) /.exec(line)?.[1]);
    expect(tools).toEqual(["reference", "fast", "tlc"]);
    for (const line of differences) expect(line).toMatch(planted.shown);
  });

  test("a wrong graph from each search", async () => {
    const sample = corpusSample("numbers.ts");
    const source = readFileSync(sample.file, "utf8").replace("[Math.floor(", "[Math.trunc(");
    const trial = sampleTrial({ ...sample, file: writeModel(source) });
    const { differences } = await compared([trial], { ...SEARCHES, ...IN_TLC });
    expect(differences).toEqual(Array(4).fill(expect.stringContaining("Divide")));
  });
});

test("a strict error is counted as a refusal, and not as agreement", async () => {
  const file = writeModel(`import { defineModel } from "stdform";
    export default defineModel<{ x: number }>({ name: "Strict", *init() { yield { x: 2 }; },
      rules: { *Read(s) { if ([1, 2][s.x] > 0) yield s; } } });`);
  const trial = sampleTrial({ file, model: loadModel(file), ir: compileModel(file) });
  const { tallies } = await compared([trial], JUDGES);
  const counts = Object.values(tallies).map((tally) => tally.counts);
  expect(counts).toEqual(Array(3).fill({ agrees: 0, refused: 1, differs: 0 }));
});

test("a seed fixes the models", () => {
  expect(sourceOf(expressionModel(7, 5))).toBe(sourceOf(expressionModel(7, 5)));
  expect(topLevel(7)).toEqual(topLevel(7));
  expect(sourceOf(smallModel(7))).not.toBe(sourceOf(smallModel(8)).replace("Model8", "Model7"));
});
