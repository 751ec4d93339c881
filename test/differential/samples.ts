import { readdirSync } from "node:fs";
import path from "node:path";
import { compileModel } from "../../src/frontend/compile.js";
import { loadModel } from "../../src/load/model.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { expressionModel, smallModel } from "./models.js";
import { type Sample, sift } from "./sieve.js";

const FOLDER = path.join(PACKAGE_ROOT, "test", "fixtures", "subset");

/** The written models that cover the subset. */
export const CORPUS = readdirSync(FOLDER).filter((name) => name.endsWith(".ts"));

export function corpusSample(name: string): Sample {
  const file = path.join(FOLDER, name);
  return { file, ir: compileModel(file), model: loadModel(file) };
}

function present(sample: Sample | null, seed: number): Sample {
  if (!sample) throw new Error(`nothing is left of the model of seed ${seed}`);
  return sample;
}

/** A model with a rule for each of up to `count` expressions. */
export const expressionSample = (seed: number, count: number, folder: string) =>
  present(sift(expressionModel(seed, count), folder), seed);

export const modelSample = (seed: number, folder: string) =>
  present(sift(smallModel(seed), folder), seed);
