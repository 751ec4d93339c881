import { expect, test } from "vitest";
import { scratchFolder } from "../helpers/models.js";
import { tlc } from "../helpers/tlc.js";
import { byFastEngine, byTlc } from "./judges.js";
import { CORPUS, corpusSample, expressionSample, modelSample } from "./samples.js";
import { compareVerdicts } from "./verdicts.js";

test.each(CORPUS)("JavaScript and TLC find the same graph of %s", async (name) => {
  expect(await byTlc(tlc)([corpusSample(name)])).toEqual([]);
});

test.each([2, 3, 4, 5, 100])("all agree on the random models of seed %i", async (seed) => {
  const folder = scratchFolder();
  const samples = [expressionSample(seed, 100, folder, seed % 2 === 0), modelSample(seed, folder)];
  expect(await byFastEngine(samples)).toEqual([]);
  expect(await byTlc(tlc)(samples)).toEqual([]);
});

test("all give the same verdicts on random models with random fairness", async () => {
  const folder = scratchFolder();
  const results = [];
  for (let seed = 1; seed <= 40; seed++) results.push(await compareVerdicts(seed, folder, tlc));
  expect(results.flatMap(({ faults }) => faults)).toEqual([]);
  expect(new Set(results.map(({ holds }) => holds))).toEqual(new Set([true, false]));
});
