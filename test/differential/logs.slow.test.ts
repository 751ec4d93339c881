import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/search/plain/load/model.js";
import { example, scratchFolder, writeModel } from "../helpers/models.js";
import { expectRightVerdicts, graphModel } from "./logs.js";
import { modelSample } from "./samples.js";
import { seedsFrom } from "./trials.js";

describe("validate explains every thinned run, and agrees with brute force on a changed one", () => {
  test.each(seedsFrom(2, 10))("of random model %i", async (seed) => {
    const { model } = modelSample(seed, scratchFolder());
    expect((await expectRightVerdicts(model, seed, 40, 5)).runs).toBeGreaterThan(0);
  });

  test.each(seedsFrom(2, 8))("of random graph %i", async (seed) => {
    const model = loadModel(writeModel(graphModel(seed)));
    expect((await expectRightVerdicts(model, seed, 30, 40)).runs).toBe(30);
  });

  test.each(["register", "two-phase", "semaphore", "peterson"])("of %s", async (name) => {
    const counts = await expectRightVerdicts(loadModel(example(name)), 1, 30, 15);
    expect(counts.unexplained).toBeGreaterThan(0);
  });
});
