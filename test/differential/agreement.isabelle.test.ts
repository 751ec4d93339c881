import { expect, test } from "vitest";
import { compileModel } from "../helpers/compile.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { scratchFolder, writeModel } from "../helpers/models.js";
import { byIsabelle } from "./judges.js";
import { CORPUS, corpusSample, expressionSample, modelSample } from "./samples.js";

describeWithIsabelle("JavaScript and Isabelle find the same graph", (isabelle) => {
  test("of each model of the corpus", async () => {
    expect(await byIsabelle(isabelle)(CORPUS.map(corpusSample))).toEqual([]);
  });

  test("of a model whose names are infix words of ML", async () => {
    const file = writeModel(`import { defineModel } from "stdform";
      type Word = "THEN" | "OF" | "RS";
      const aconv = (word: Word): Word => (word === "THEN" ? "OF" : "RS");
      export default defineModel<{ readonly word: Word }>({ name: "Words",
        *init() { yield { word: "THEN" }; },
        rules: { *ORELSE(s) { yield { word: aconv(s.word) }; } } });`);
    const sample = { model: loadModel(file), ir: compileModel(file) };
    expect(await byIsabelle(isabelle)([sample])).toEqual([]);
  });

  test("for random expressions and models", async () => {
    const folder = scratchFolder();
    const batch = expressionSample(2, 100, folder, true);
    const samples = [batch, modelSample(3, folder), modelSample(4, folder)];
    expect(batch.expressions).toBeGreaterThan(80);
    expect(await byIsabelle(isabelle)(samples)).toEqual([]);
  });
});
