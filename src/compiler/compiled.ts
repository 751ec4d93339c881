/** The one way to the IR: what the front end makes of a model, from the cache where that has it. */
import { isDeepStrictEqual } from "node:util";
import type { AnyModel } from "../graph/instance.js";
import { readCached, writeCached } from "../support/cache.js";
import { breathe, type RunControl } from "../support/control.js";
import { ModelError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { closureKey, rootsOf } from "../support/imports.js";
import type { Reading } from "../support/reading.js";
import { hashOfSources, readSource, type Sources } from "../support/source.js";
import { briefly } from "../support/typescript/briefly.js";
import type { Survey } from "./frontend/survey/survey.js";
import type { ModelIR } from "./ir/model.js";
import { Lender } from "./lender.js";

function isAsLoaded({ files, hash }: Sources): boolean {
  return hashOfSources(files.map((file) => readSource(file))) === hash;
}

/** Results name the files, so a copy cannot share them. A file of types alone counts too. */
export function cacheKey(name: string, model: Sources): string[] {
  return [name, model.hash, ...closureKey(rootsOf(model))];
}

async function cached<T>(name: string, model: Sources, work: () => Promise<T>): Promise<T> {
  const key = cacheKey(name, model);
  const stored = readCached(key) as T | undefined;
  if (stored) return stored;
  const result = await work();
  if (!isAsLoaded(model) || !isDeepStrictEqual(key, cacheKey(name, model)))
    throw new ModelError(`${displayPath(model.file)} changed while it was in use; run this again`);
  writeCached(key, result);
  return result;
}

const results = new WeakMap<Sources, Map<string, unknown>>();

/** Several parts of one command ask for the same. */
async function remembered<T>(name: string, model: Sources, work: () => Promise<T>): Promise<T> {
  const known = results.get(model) ?? new Map<string, unknown>();
  results.set(model, known);
  if (!known.has(name)) known.set(name, await cached(name, model, work));
  return known.get(name) as T;
}

/** Rules and properties may be computed, and the compiler follows that without running anything. */
function requireSameParts(ir: ModelIR, loaded: AnyModel, file: string): void {
  const kinds = [
    ["rule", ir.rules, loaded.rules],
    ["property", ir.properties, { ...loaded.properties, ...loaded.lemmas }],
  ] as const;
  for (const [kind, compiled, run] of kinds) {
    const names = new Set(compiled.map(({ name }) => name));
    const stray = [...names, ...Object.keys(run)].find(
      (name) => names.has(name) !== Object.hasOwn(run, name),
    );
    if (stray !== undefined)
      throw new ModelError(
        `${displayPath(file)}: the compiler cannot follow whether the model has the ${kind} ` +
          `${JSON.stringify(stray)}; list it in an object literal`,
      );
  }
}

/** Throws a ModelError if the model is outside the subset. */
export function irOf(
  model: Sources & Reading & { definition?: AnyModel },
  control: RunControl,
): Promise<ModelIR> {
  return remembered("ir", model, async () => {
    control.progress?.("compiling the model");
    const { compileModel } = await import("./frontend/compile.js");
    const ir = briefly(() => compileModel(model));
    if (model.definition) requireSameParts(ir, model.definition, model.file);
    await breathe(control);
    return ir;
  });
}

export function surveyOf(model: Sources & Reading): Promise<Survey> {
  return remembered("survey", model, async () => {
    const { surveyModel } = await import("./frontend/survey/survey.js");
    return briefly(() => surveyModel(model));
  });
}

export async function lenderOf(model: Sources & Reading, ir: ModelIR): Promise<Lender> {
  const declarations = await remembered("declarations", model, async () => {
    const { declarationsOf } = await import("./frontend/survey/declarations.js");
    return declarationsOf(model);
  });
  return new Lender(declarations, ir);
}
