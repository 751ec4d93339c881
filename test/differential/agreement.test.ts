import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/search/plain/load/model.js";
import { faultsOf } from "../compiler/frontend/well-formed.js";
import { scratchFolder } from "../helpers/models.js";
import { tlc } from "../helpers/tlc.js";
import { byFastEngine, byTlc, type Judge } from "./judges.js";
import { expressionModel, smallModel, sourceOf } from "./models.js";
import { CORPUS, corpusSample, expressionSample, modelSample } from "./samples.js";
import type { Sample } from "./sieve.js";

const JUDGES: Record<string, Judge> = { TLC: byTlc(tlc), "the fast engine": byFastEngine };

async function expectAgreement(sample: Sample, judges = Object.keys(JUDGES)) {
  expect(faultsOf(sample.ir)).toEqual([]);
  for (const name of judges) expect(await JUDGES[name]([sample]), name).toEqual([]);
}

describe("JavaScript and the tools find the same graph", () => {
  // The slow tests give TLC the whole corpus.
  const alsoInTlc = ["names.ts", "text.ts"];
  test.each(CORPUS)("of %s", (name) =>
    expectAgreement(corpusSample(name), alsoInTlc.includes(name) ? undefined : ["the fast engine"]),
  );

  test("for hundreds of random expressions", async () => {
    const sample = expressionSample(1, 250, scratchFolder());
    expect(sample.expressions).toBeGreaterThanOrEqual(200);
    await expectAgreement(sample);
  });

  test("of a random model", () => expectAgreement(modelSample(1, scratchFolder())));
});

test.each(Object.keys(JUDGES))("%s notices a wrong translation", async (name) => {
  const { file, ir } = corpusSample("numbers.ts");
  const changed = `${scratchFolder()}/model.ts`;
  writeFileSync(changed, readFileSync(file, "utf8").replace("[Math.floor(", "[Math.trunc("));
  expect((await JUDGES[name]([{ file, ir, model: loadModel(changed) }]))[0]).toMatch(/Divide/);
});

test("a seed fixes the models", () => {
  expect(sourceOf(expressionModel(7, 5))).toBe(sourceOf(expressionModel(7, 5)));
  expect(sourceOf(smallModel(7))).not.toBe(sourceOf(smallModel(8)).replace("Model8", "Model7"));
});
