/** A loaded model's IR, from the cache where that has it. */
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

/** Throws a ModelError if the model is outside the subset. */
export async function irOf(model: LoadedModel, control: RunControl): Promise<ModelIR> {
  // A file of types alone is never run, and so is no part of the hash.
  const key = ["ir", model.hash, ...importClosure(model.file).map((file) => readSource(file))];
  const cached = readCached(key) as ModelIR | undefined;
  if (cached) return cached;
  control.progress?.("compiling the model");
  const { compileModel } = await import("../frontend/compile.js");
  const ir = compileModel(model.file);
  if (!isAsLoaded(model))
    throw new ModelError(`${displayPath(model.file)} changed while it was in use; run this again`);
  writeCached(key, ir);
  await breathe(control);
  return ir;
}
