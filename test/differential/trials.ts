/** Models as the product takes or refuses them, ready to be compared. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { checkTypes } from "../../src/checks/static-checks.js";
import { irOf, lintOf } from "../../src/compiler/compiled.js";
import { compileModel } from "../helpers/compile.js";
import type { ModelIR } from "../../src/compiler/ir/model.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { messageOf, ModelError } from "../../src/support/errors.js";
import { type TextFile, writeFiles } from "../../src/support/files.js";
import { START } from "./bare/walk.js";
import type { Behaviour } from "./behaviour.js";
import { cloneModel } from "./clones.js";
import { apart, type Draft, expressionModel, type Item, sourceOf } from "./models.js";
import { nativeModel } from "./natives.js";
import { differs, type Outcome, refused } from "./outcomes.js";
import { Random } from "./random.js";
import { accepted, isIllTyped, type Sample } from "./sieve.js";
import { MAY_STOP } from "./throws.js";
import { topLevel } from "./top-levels/model.js";

/** One expression, or one whole model. */
export interface Case {
  readonly name: string;
  /** There if the loader does not take it. */
  readonly unloaded?: Outcome;
  /** There if the compiler does not. */
  readonly uncompiled?: Outcome;
  /** Whether a translation may fail in it although Node and the reference run do not. */
  readonly mayStop?: boolean;
  /** A refusal by the lint that each command starts with. It is asked for only after a difference. */
  vetoed?(): Promise<Outcome | undefined>;
  /** Those of the trial's states that are its own. */
  states(node: Behaviour): string[];
  /** The case as a model of its own. */
  files(): TextFile[];
}

/** A model that holds some cases. The product's forms of it lack those that are refused. */
export interface Trial {
  /** What Node runs. */
  readonly file: string;
  readonly model?: LoadedModel;
  readonly ir?: ModelIR;
  readonly cases: readonly Case[];
}

const MODEL = "model.ts";
const allStates = (node: Behaviour): string[] => [...node.keys()];

/** A model that is known to be in the subset. */
export function sampleTrial({ file, model, ir }: Sample): Trial {
  const files = (): TextFile[] => [{ path: MODEL, text: readFileSync(file, "utf8") }];
  return { file, model, ir, cases: [{ name: ir.name, states: allStates, files }] };
}

function refusalIn(error: unknown): Outcome {
  if (!(error instanceof ModelError)) return differs(`crashes: ${messageOf(error)}`);
  return refused(error.diagnostics.at(0)?.code ?? "other");
}

/** A model that is one case, and may be refused as a whole. */
async function wholeTrial(name: string, files: TextFile[], folder: string): Promise<Trial> {
  const file = path.join(folder, name, MODEL);
  writeFiles(path.dirname(file), files);
  const whole: Case = { name, states: allStates, files: () => files };
  let model: LoadedModel;
  try {
    model = loadModel(file);
  } catch (error) {
    return { file, cases: [{ ...whole, unloaded: refusalIn(error) }] };
  }
  const vetoed = async (): Promise<Outcome | undefined> =>
    (await lintOf(model)).mistakes.map(({ code }) => refused(code)).at(0) ??
    checkTypes(model).then(() => undefined, refusalIn);
  try {
    return { file, model, ir: await irOf(model, {}), cases: [{ ...whole, vetoed }] };
  } catch (error) {
    return { file, model, cases: [{ ...whole, vetoed, uncompiled: refusalIn(error) }] };
  }
}

export const seedsFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => first + i);

const wholeTrials =
  (kind: string, filesOf: (seed: number) => TextFile[]) =>
  async (seeds: readonly number[], folder: string): Promise<Trial[]> => {
    const trials: Trial[] = [];
    for (const seed of seeds)
      trials.push(await wholeTrial(`${kind}-${seed}`, filesOf(seed), folder));
    return trials;
  };

export const topLevelTrials = wholeTrials("top-level", topLevel);
export const cloneTrials = wholeTrials("clones", (seed) => [
  { path: MODEL, text: cloneModel(new Random(seed)) },
]);
export const nativeTrials = wholeTrials("natives", (seed) => [
  { path: MODEL, text: nativeModel(new Random(seed)) },
]);

/** The helpers that an expression calls, directly or not, and the expression itself. */
function neededBy(item: Item, { items }: Draft): Item[] {
  const needed = [item];
  for (const helper of items.filter(({ result }) => !result).reverse())
    if (needed.some(({ text }) => text.includes(`${helper.name}(`))) needed.unshift(helper);
  return needed;
}

/** Those of `count` expressions that are well typed: a rule for each, or if `asFunctions` a function. */
export function expressionTrial(
  seed: number,
  count: number,
  folder: string,
  asFunctions: boolean,
  buildsStrings = false,
): Trial {
  const layOut = (draft: Draft): Draft => apart(draft, [0, count - 1], asFunctions);
  const place = (name: string): string => path.join(folder, `expressions-${seed}`, name, MODEL);
  const compiled = accepted(
    expressionModel(seed, count, buildsStrings),
    place("compiled"),
    compileModel,
    layOut,
  );
  const items = compiled.whole.items.filter(({ name }) => !isIllTyped(compiled.dropped.get(name)));
  const typed = { ...compiled.whole, items };
  const loaded = accepted(typed, place("loaded"), loadModel, layOut);
  const cases = items.flatMap((item): Case[] => {
    const { name, number } = item;
    if (number === undefined) return [];
    const [unloaded, uncompiled] = [loaded, compiled].map(({ dropped }) => {
      const fault = dropped.get(name);
      if (!fault) return undefined;
      return fault.isExpected ? refused(fault.code) : differs(`refuses it: ${fault.message}`);
    });
    const own = new RegExp(`"number":${number}[,}]`);
    const alone = { ...typed, items: neededBy(item, typed) };
    return [
      {
        name: `expression-${seed}-${number}`,
        unloaded,
        uncompiled,
        mayStop: alone.items.some(({ text }) => text.includes(MAY_STOP)),
        states: (node) => allStates(node).filter((key) => key === START || own.test(key)),
        files: () => [{ path: MODEL, text: sourceOf(apart(alone, [number, number], asFunctions)) }],
      },
    ];
  });
  return { file: place("loaded"), model: loaded.result, ir: compiled.result, cases };
}
