import { expect, test } from "vitest";
import { loadModel } from "../../src/search/plain/load/model.js";
import { scratchFolder, writeModel } from "../helpers/models.js";
import { expectRightVerdicts, graphModel } from "./logs.js";
import { modelSample } from "./samples.js";

test("validate agrees with brute force on short logs of a random model", async () => {
  const counts = await expectRightVerdicts(modelSample(1, scratchFolder()).model, 1, 20, 5);
  expect(counts.unexplained).toBeGreaterThan(0);
});

test("and on long logs of a random graph", async () => {
  const counts = await expectRightVerdicts(loadModel(writeModel(graphModel(1))), 1, 12, 25);
  expect(Math.min(counts.explained, counts.unexplained)).toBeGreaterThan(0);
});
