import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { faultsOf } from "../frontend/well-formed.js";
import { scratchFolder } from "../support/models.js";
import { tlc } from "../support/tlc.js";
import { byFastEngine, byTlc, type Judge } from "./judges.js";
import { expressionModel, smallModel, sourceOf } from "./models.js";
import { CORPUS, corpusSample, expressionSample, modelSample } from "./samples.js";
import type { Sample } from "./sieve.js";

const JUDGES: Record<string, Judge> = { TLC: byTlc(tlc), "the fast engine": byFastEngine };

async function expectAgreement(sample: Sample) {
  expect(faultsOf(sample.ir)).toEqual([]);
  for (const [name, judge] of Object.entries(JUDGES))
    expect(await judge([sample]), name).toEqual([]);
}

describe("JavaScript and the tools find the same graph", () => {
  test.each(CORPUS)("of %s", (name) => expectAgreement(corpusSample(name)));

  test("for hundreds of random expressions", async () => {
    const sample = expressionSample(1, 250, scratchFolder());
    expect(sample.ir.rules.length).toBeGreaterThan(200);
    await expectAgreement(sample);
  });

  test.each([1, 2])("of the random model %i", (seed) =>
    expectAgreement(modelSample(seed, scratchFolder())),
  );
});

test.each(Object.keys(JUDGES))("%s notices a wrong translation", async (name) => {
  const { file, ir } = corpusSample("numbers.ts");
  const changed = `${scratchFolder()}/model.ts`;
  writeFileSync(changed, readFileSync(file, "utf8").replace("[Math.floor(", "[Math.trunc("));
  expect((await JUDGES[name]([{ file: changed, ir }]))[0]).toMatch(/Divide/);
});

test("a seed fixes the models", () => {
  expect(sourceOf(expressionModel(7, 5))).toBe(sourceOf(expressionModel(7, 5)));
  expect(sourceOf(smallModel(7))).not.toBe(sourceOf(smallModel(8)).replace("Model8", "Model7"));
});
