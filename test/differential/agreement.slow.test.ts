import { expect, test } from "vitest";
import { scratchFolder } from "../helpers/models.js";
import { tlc } from "../helpers/tlc.js";
import { closedAfterAll, expectAgreement, FLOORS } from "./agreement.js";
import { byFastEngine } from "./judges/fast.js";
import { byTlcSearch } from "./judges/searches.js";
import { byTlc } from "./judges/tlc.js";
import { CORPUS, corpusSample, modelSample } from "./samples.js";
import {
  cloneTrials,
  expressionTrial,
  nativeTrials,
  sampleTrial,
  seedsFrom,
  topLevelTrials,
} from "./trials.js";
import { compareVerdicts } from "./verdicts.js";

const JUDGES = { fast: byFastEngine, tlc: closedAfterAll(byTlc(tlc)) };
const WITH_SEARCH = { ...JUDGES, "TLC's search": byTlcSearch(tlc) };

test.each(CORPUS)("the tools agree with bare Node on %s", async (name) => {
  await expectAgreement([sampleTrial(corpusSample(name))], WITH_SEARCH);
});

test("they agree on random expressions, some of which throw", async () => {
  const trial = expressionTrial(1, 150, scratchFolder(), false);
  const { tallies } = await expectAgreement([trial], JUDGES, FLOORS.expressions);
  expect(trial.cases.length).toBeGreaterThan(120);
  expect(tallies.fast.throwing).toBeGreaterThanOrEqual(5);
});

test.each([2, 3, 4])("they agree on the random expressions and model of seed %i", async (seed) => {
  const folder = scratchFolder();
  const expressions = expressionTrial(seed, 200, folder, seed % 2 === 0);
  await expectAgreement([expressions], JUDGES, FLOORS.expressions);
  await expectAgreement([sampleTrial(modelSample(seed, folder))], WITH_SEARCH);
});

test("they agree on random top levels", async () => {
  const trials = await topLevelTrials(seedsFrom(1, 124), scratchFolder());
  await expectAgreement(trials, JUDGES, FLOORS.topLevels);
});

test("they agree on random changes to clones", async () => {
  const trials = await cloneTrials(seedsFrom(1, 40), scratchFolder());
  await expectAgreement(trials, JUDGES, FLOORS.clones);
});

test("they agree on random states with JavaScript's own Set and Map", async () => {
  const trials = await nativeTrials(seedsFrom(1, 20), scratchFolder());
  await expectAgreement(trials, JUDGES, FLOORS.natives);
});

test("all give the same verdicts on random models with random fairness", async () => {
  const folder = scratchFolder();
  const results = [];
  for (let seed = 1; seed <= 40; seed++) results.push(await compareVerdicts(seed, folder, tlc));
  expect(results.flatMap(({ faults }) => faults)).toEqual([]);
  expect(new Set(results.map(({ holds }) => holds))).toEqual(new Set([true, false]));
});
