import { expect, test } from "vitest";
import { compileModel } from "../helpers/compile.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { scratchFolder, writeModel } from "../helpers/models.js";
import { compared, expectAgreement, FLOORS } from "./agreement.js";
import { byIsabelle } from "./judges/isabelle.js";
import { byIsabelleSearch } from "./judges/searches.js";
import { PLANTED, plantedTrial } from "./planted.js";
import { CORPUS, corpusSample, modelSample } from "./samples.js";
import { expressionTrial, sampleTrial, seedsFrom, topLevelTrials } from "./trials.js";

describeWithIsabelle("Isabelle agrees with bare Node", (isabelle) => {
  const judges = { isabelle: byIsabelle(isabelle) };

  test("on the corpus, a random model, and one whose names are infix words of ML", async () => {
    const file = writeModel(`import { defineModel } from "stdform";
      type Word = "THEN" | "OF" | "RS";
      const aconv = (word: Word): Word => (word === "THEN" ? "OF" : "RS");
      export default defineModel<{ readonly word: Word }>({ name: "Words",
        *init() { yield { word: "THEN" }; },
        rules: { *ORELSE(s) { yield { word: aconv(s.word) }; } } });`);
    const words = { file, model: loadModel(file), ir: compileModel(file) };
    const samples = [...CORPUS.map(corpusSample), modelSample(3, scratchFolder()), words];
    await expectAgreement(samples.map(sampleTrial), { isabelle: byIsabelleSearch(isabelle) });
  });

  test("on random expressions, and on where they throw", async () => {
    const trial = expressionTrial(2, 100, scratchFolder(), true);
    const { tallies } = await expectAgreement([trial], judges, FLOORS.expressions);
    expect(tallies.isabelle.throwing).toBeGreaterThanOrEqual(3);
  });

  test("on random top levels", async () => {
    const trials = await topLevelTrials(seedsFrom(1, 8), scratchFolder());
    await expectAgreement(trials, judges, FLOORS.topLevels);
  });

  test("but not on a wrong translation", async () => {
    const { differences } = await compared(PLANTED.map(plantedTrial), judges);
    expect(differences.filter((line) => line.includes(": isabelle "))).toEqual(
      PLANTED.map(({ shown }) => expect.stringMatching(shown)),
    );
  });
});
