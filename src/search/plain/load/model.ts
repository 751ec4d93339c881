/**
 * The loader: it runs a model's TypeScript as it stands, with no build step and no use of the IR.
 *
 * - tree-shaking/ drops the statements of imported files that the model does not need.
 * - type-analysis/ asks TypeScript's checker which casts and reads need a run-time check.
 * - instrumentation/ inserts calls of those checks as transpile.ts turns each file into JavaScript.
 * - choices/ records what a step chose, through hooks that instrumentation/ inserts too.
 * - guards/ records why a rule takes no step, in a load that is made for that.
 * - runtime-checks/ has the checks. modules.ts runs the files, and what they made is deep-frozen.
 */
import path from "node:path";
import type { AnyModel } from "../../../graph/instance.js";
import { isStackOverflow, messageOf, ModelError, StdformError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import type { TopLevel } from "../../../support/loaded-code.js";
import { digestOf, showPlace, type Sources, type Span } from "../../../support/source.js";
import { guardBuiltIns } from "./runtime-checks/built-ins.js";
import { checkedDefinition } from "./definition.js";
import { modelFailure } from "./runtime-checks/errors.js";
import { closuresIn } from "./closures.js";
import { Modules } from "./modules.js";
import { type ModelAnalysis, analyseModel } from "./analyse.js";
import type { Monitors } from "./runtime-checks/hooks.js";
import { originalPlace, originalSpan, type Script } from "./transpile.js";

/** Each function takes the state, the value of each `forAll`, and the parameters. */
export interface InferredRank {
  readonly rank: (...args: unknown[]) => number | readonly number[];
  readonly pending?: (...args: unknown[]) => boolean;
}

export interface LoadedModel extends Sources, ModelAnalysis, Monitors {
  readonly definition: AnyModel;
  /** Present in an augmented model (history.ts): the model whose states have no history. */
  readonly bare?: LoadedModel;
  /** The table `ranks` of the file of lemmas. The definition does not have them. */
  readonly inferredRanks?: Readonly<Record<string, InferredRank>>;
  readonly topLevel: TopLevel;
  /** Where one of the model's functions is written. */
  spanOf(fn: unknown): Span | null;
  /** The innermost place in the model that an error passed through. */
  placeOf(error: unknown): Span | null;
}

function placeIn(scripts: readonly Script[], error: unknown): Span | null {
  const stack = (error as { stack?: unknown } | null)?.stack;
  // A stack overflow can occur anywhere in a function, so name the recursive call one frame up.
  let skipped = isStackOverflow(error) ? 1 : 0;
  for (const frame of typeof stack === "string" ? stack.split("\n") : []) {
    const [, where, line, column] = /^\s+at (.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const script = scripts.find(({ file }) => where?.endsWith(file));
    if (script && skipped-- === 0) return originalPlace(script, Number(line), Number(column));
  }
  return null;
}

const scriptsOf = ({ all }: Modules): Script[] => Array.from(all.values(), ({ script }) => script);

/** Runs the model's file, and gives its default export with the lemmas of `lemmaFile` added. */
function exportedBy(modules: Modules, { file, lemmaFile }: ModelAnalysis): unknown {
  const restoreBuiltIns = guardBuiltIns();
  try {
    const own = modules.run(file).default as AnyModel;
    const lemmas = lemmaFile && { ...own.lemmas, ...(modules.run(lemmaFile).lemmas as object) };
    const patched = restoreBuiltIns();
    if (patched)
      throw new ModelError(
        `${displayPath(file)}: loading the model changes ${patched}, which is built in; ` +
          "write a function of your own, and call that",
      );
    modules.seal();
    return lemmas ? { ...own, lemmas } : own;
  } catch (error) {
    restoreBuiltIns();
    if (error instanceof StdformError) throw error;
    const place = placeIn(scriptsOf(modules), error);
    const where = place ? showPlace(place) : displayPath(file);
    throw modelFailure(error, `${where}: the model threw as it was loaded: ${messageOf(error)}`);
  }
}

/** With `recordsGuards` the rules run more slowly, and can tell why they take no step. */
export function loadModel(
  modelFile: string,
  lemmaFile?: string,
  { recordsGuards = false } = {},
): LoadedModel {
  const file = path.resolve(modelFile);
  if (!/\.[cm]?ts$/i.test(file))
    throw new ModelError(`${displayPath(file)} is not a model: give a TypeScript file (.ts)`);
  const analysis = analyseModel(file, lemmaFile);
  const modules = new Modules(analysis, recordsGuards);
  const exported = exportedBy(modules, analysis);
  const scripts = scriptsOf(modules);
  return {
    ...analysis,
    ...modules.monitors,
    definition: checkedDefinition(exported, file),
    inferredRanks: (lemmaFile && modules.run(lemmaFile).ranks) as LoadedModel["inferredRanks"],
    topLevel: {
      exported,
      bindingsOf: (name) => modules.all.get(name)?.bindings ?? new Map<string, unknown>(),
      closureOf: closuresIn([...modules.all.values()]),
    },
    files: scripts.map((script) => script.file),
    hash: digestOf(scripts.map(({ source }) => source)),
    spanOf(fn) {
      if (typeof fn !== "function") return null;
      const text = String((fn as { each?: { rule: unknown } }).each?.rule ?? fn);
      return scripts.map((script) => originalSpan(script, text)).find(Boolean) ?? null;
    },
    placeOf: (error) => placeIn(scripts, error),
  };
}

/** Whether a search of the model may cut a run, at a state or at a step. */
export const isConstrained = ({ definition }: LoadedModel): boolean =>
  Boolean(definition.constraint ?? definition.stepConstraint);
