/** What the front end makes of a loaded model, from the cache where that has it. */
import type { Survey } from "../frontend/survey/survey.js";
import type { ModelIR } from "../ir/model.js";
import { hashOfSources, type LoadedModel } from "../load/model.js";
import { readCached, writeCached } from "../support/cache.js";
import { breathe, type RunControl } from "../support/control.js";
import { ModelError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { importClosure, readSource } from "../support/source.js";

function isAsLoaded({ files, hash }: LoadedModel): boolean {
  return hashOfSources(files.map((file) => readSource(file))) === hash;
}

async function remembered<T>(
  name: readonly string[],
  model: LoadedModel,
  work: () => Promise<T>,
): Promise<T> {
  // A file of types alone is never run, and so is no part of the hash.
  const sources = importClosure(model.file).map((file) => readSource(file));
  const key = [...name, model.hash, ...sources];
  const cached = readCached(key) as T | undefined;
  if (cached) return cached;
  const result = await work();
  if (!isAsLoaded(model))
    throw new ModelError(`${displayPath(model.file)} changed while it was in use; run this again`);
  writeCached(key, result);
  return result;
}

/** Throws a ModelError if the model is outside the subset. */
export function irOf(model: LoadedModel, control: RunControl): Promise<ModelIR> {
  return remembered(["ir"], model, async () => {
    control.progress?.("compiling the model");
    const { compileModel } = await import("../frontend/compile.js");
    const ir = compileModel(model.file);
    await breathe(control);
    return ir;
  });
}

export function surveyOf(model: LoadedModel): Promise<Survey> {
  // Its messages name the files, so a copy of the model cannot share it.
  return remembered(["survey", ...model.files], model, async () => {
    const { surveyModel } = await import("../frontend/survey/survey.js");
    return surveyModel(model.file);
  });
}
