import { readdirSync } from "node:fs";
import path from "node:path";
import { compileModel } from "../helpers/compile.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { type Draft, expressionModel, smallModel } from "./models.js";
import { type Sample, sift } from "./sieve.js";

const FOLDER = path.join(PACKAGE_ROOT, "test", "fixtures", "subset");

/** The written models that cover the subset. */
export const CORPUS = readdirSync(FOLDER).filter((name) => name.endsWith(".ts"));

export function corpusSample(name: string): Sample {
  const file = path.join(FOLDER, name);
  return { file, ir: compileModel(file), model: loadModel(file) };
}

function sifted(draft: Draft, folder: string) {
  const sample = sift(draft, folder);
  if (!sample) throw new Error(`nothing is left of ${draft.name}`);
  return sample;
}

/** A model with a rule for each of up to `count` expressions, none of which throws. */
export const expressionSample = (seed: number, count: number, folder: string) =>
  sifted(expressionModel(seed, count), folder);

/** Now and then the sieve leaves nothing of a model, so two more stand by. */
export const modelSample = (seed: number, folder: string) =>
  sift(smallModel(seed), folder) ??
  sift(smallModel(seed + 500), folder) ??
  sifted(smallModel(seed + 1000), folder);
