import { expect, test } from "vitest";
import { scratchFolder } from "../helpers/models.js";
import { tlc } from "../helpers/tlc.js";
import { closedAfterAll, expectAgreement } from "./agreement.js";
import { byFastEngine } from "./judges/fast.js";
import { byTlcSearch } from "./judges/searches.js";
import { byTlc } from "./judges/tlc.js";
import { CORPUS, corpusSample } from "./samples.js";
import { sampleTrial } from "./trials.js";
import { compareVerdicts } from "./verdicts.js";

const JUDGES = { fast: byFastEngine, tlc: closedAfterAll(byTlc(tlc)) };
const WITH_SEARCH = { ...JUDGES, "TLC's search": byTlcSearch(tlc) };

test.each(CORPUS.filter((name) => name !== "drafts.ts"))(
  "the tools agree with bare Node on %s",
  async (name) => {
    await expectAgreement([sampleTrial(corpusSample(name))], WITH_SEARCH);
  },
);

test("all give the same verdicts on random models with random fairness", async () => {
  const folder = scratchFolder();
  const results = [];
  for (let seed = 1; seed <= 40; seed++) results.push(await compareVerdicts(seed, folder, tlc));
  expect(results.flatMap(({ faults }) => faults)).toEqual([]);
  expect(new Set(results.map(({ holds }) => holds))).toEqual(new Set([true, false]));
});
