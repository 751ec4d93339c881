/**
 * The commands' entry to the front end: a model's IR, lint and declarations, cached in memory and
 * on disk.
 */
import { isDeepStrictEqual } from "node:util";
import { readCached, writeCached } from "../support/cache.js";
import { yieldToEventLoop, type RunControl } from "../support/control.js";
import { ModelError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { closureKey, rootsOf } from "../support/imports.js";
import type { LoadedCode, TopLevel } from "../support/loaded-code.js";
import { digestOf, readSource, type Sources } from "../support/source.js";
import { augmented } from "./analysis/history.js";
import type { Lint } from "./frontend/lint/lint.js";
import type { ModelIR } from "./ir/model.js";
import type { CompiledModel } from "./ir/expectations.js";
import { ImportEmitter } from "./import-emitter.js";
import { requireExpectations } from "./check-expectations.js";

function isAsLoaded({ files, hash }: Sources): boolean {
  return digestOf(files.map((file) => readSource(file))) === hash;
}

/** The key includes file names, as results contain them. It covers type-only files too. */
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

/** Also caches in memory, since several checks of one command ask for the same result. */
async function remembered<T>(name: string, model: Sources, work: () => Promise<T>): Promise<T> {
  const known = results.get(model) ?? new Map<string, unknown>();
  results.set(model, known);
  if (!known.has(name)) known.set(name, await cached(name, model, work));
  return known.get(name) as T;
}

const validated = new WeakMap<CompiledModel, ModelIR>();

type Loaded = Sources & LoadedCode & { readonly topLevel: TopLevel; readonly bare?: Loaded };

/** Throws a ModelError if the model is outside the subset. An augmented model gets such an IR. */
export async function irOf(model: Loaded, control: RunControl): Promise<ModelIR> {
  if (model.bare) return augmented(await irOf(model.bare, control));
  const compiled = await remembered("ir", model, async () => {
    control.progress?.("compiling the model");
    const { compileModel } = await import("./frontend/compile.js");
    const result = compileModel(model);
    await yieldToEventLoop(control);
    return result;
  });
  const { expectations, ...ir } = compiled;
  // A cached IR is checked too: the same files need not load the same way twice.
  if (!validated.has(compiled)) {
    requireExpectations(expectations, model.topLevel);
    validated.set(compiled, ir);
  }
  return validated.get(compiled) as ModelIR;
}

export function lintOf(model: Sources & LoadedCode): Promise<Lint> {
  return remembered("lint", model, async () => {
    const { lintModel } = await import("./frontend/lint/lint.js");
    return lintModel(model);
  });
}

export async function importEmitterOf(
  model: Sources & LoadedCode,
  ir: ModelIR,
): Promise<ImportEmitter> {
  const declarations = await remembered("declarations", model, async () => {
    const { declarationsOf } = await import("./frontend/declarations.js");
    return declarationsOf(model);
  });
  return new ImportEmitter(declarations, ir);
}
