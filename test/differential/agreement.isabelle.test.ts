import { expect, test } from "vitest";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { scratchFolder } from "../helpers/models.js";
import { byIsabelle } from "./judges.js";
import { CORPUS, corpusSample, expressionSample, modelSample } from "./samples.js";

describeWithIsabelle("JavaScript and Isabelle find the same graph", (isabelle) => {
  test("of each model of the corpus", async () => {
    expect(await byIsabelle(isabelle)(CORPUS.map(corpusSample))).toEqual([]);
  });

  test("for random expressions and models", async () => {
    const folder = scratchFolder();
    const batch = expressionSample(2, 100, folder, true);
    const samples = [batch, modelSample(3, folder), modelSample(4, folder)];
    expect(batch.expressions).toBeGreaterThan(80);
    expect(await byIsabelle(isabelle)(samples)).toEqual([]);
  });
});
