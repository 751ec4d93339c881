/** Drops from a draft what TypeScript rejects, and what is risky and refused. Any other refusal is a fault. */
import path from "node:path";
import { compileModel } from "../helpers/compile.js";
import type { ModelIR } from "../../src/compiler/ir/model.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { canonical } from "../../src/runtime/intern.js";
import { ModelError } from "../../src/support/errors.js";
import { writeFiles } from "../../src/support/files.js";
import { RISKY } from "./imperative.js";
import { type Draft, type Item, sourceOf } from "./models.js";
import { MAY_STOP } from "./throws.js";

/** Beside the three that each expression adds. */
const MAX_STATES = 1500;

export interface Sample {
  readonly file: string;
  readonly ir: ModelIR;
  readonly model: LoadedModel;
}

/** Why a line of a draft was dropped. */
export interface Fault {
  readonly code: string;
  readonly message: string;
  /** Whether the generator knew that the line might be refused. */
  readonly isExpected: boolean;
}

/** The generator's casts stand for annotations, so one that narrows is a type error as well. */
export const isIllTyped = (fault?: { readonly code: string }): boolean =>
  fault?.code === "type-error" || fault?.code === "unchecked";

/** By the names of the items. Throws `error` again if it is about none of them. */
function faultsIn(error: unknown, { header, items }: Draft): Map<string, Fault> {
  const faults = new Map<string, Fault>();
  for (const found of error instanceof ModelError ? error.diagnostics : []) {
    const item: Item | undefined = items[found.line - header.length - 1];
    if (!item || isIllTyped(faults.get(item.name))) continue;
    const isExpected = isIllTyped(found) || item.text.includes(RISKY);
    faults.set(item.name, { code: found.code, message: found.message, isExpected });
  }
  if (faults.size === 0) throw error;
  return faults;
}

/**
 * Writes `draft` into `file`, and drops what `take` refuses until it takes the rest. A helper that
 * is refused gets its fallback instead. `whole` has those fallbacks, and all that was dropped.
 */
export function accepted<T>(
  draft: Draft,
  file: string,
  take: (file: string) => T,
  layOut = (kept: Draft): Draft => kept,
): { result?: T; kept: Draft; whole: Draft; dropped: Map<string, Fault> } {
  const dropped = new Map<string, Fault>();
  for (let whole = draft; ;) {
    const kept = { ...whole, items: whole.items.filter(({ name }) => !dropped.has(name)) };
    if (!kept.items.some(({ isRule }) => isRule)) return { kept, whole, dropped };
    const written = layOut(kept);
    writeFiles(path.dirname(file), [{ path: path.basename(file), text: sourceOf(written) }]);
    try {
      return { result: take(file), kept, whole, dropped };
    } catch (error) {
      const faults = faultsIn(error, written);
      if (!kept.items.some(({ name }) => faults.has(name))) throw error;
      const items = whole.items.map((item): Item => {
        const fault = faults.get(item.name);
        if (fault && item.fallback) {
          if (!fault.isExpected) throw error;
          return { ...item, text: item.fallback, fallback: undefined };
        }
        if (fault) dropped.set(item.name, fault);
        return item;
      });
      whole = { ...whole, items };
    }
  }
}

/** The rules that throw in some reachable state, or the most fertile if there are too many states. */
function unruly(model: LoadedModel, maxStates: number): string[] {
  const { parameters } = resolveInstance(model);
  const { init, rules, constraint } = model.definition;
  const states = new Set(Array.from(init(parameters), canonical));
  const found = new Map(Object.keys(rules).map((name) => [name, 0]));
  const throwing = new Set<string>();
  for (const state of states) {
    if (states.size > maxStates) return [[...found].sort((a, b) => b[1] - a[1])[0][0]];
    for (const [name, rule] of Object.entries(rules))
      try {
        const before = states.size;
        for (const next of rule(state, parameters))
          if (constraint?.(next, parameters) ?? true) states.add(canonical(next));
        found.set(name, found.get(name)! + states.size - before);
      } catch {
        throwing.add(name);
      }
  }
  return [...throwing];
}

/** What is left of `draft` that compiles and never throws, written into `folder`; null if nothing is. */
export function sift(draft: Draft, folder: string): Sample | null {
  const file = path.join(folder, draft.name, `${draft.name}.ts`);
  const items = draft.items.flatMap((item): Item[] => {
    if (!item.text.includes(MAY_STOP)) return [item];
    return item.fallback ? [{ ...item, text: item.fallback }] : [];
  });
  const { result: ir, kept, dropped } = accepted({ ...draft, items }, file, compileModel);
  for (const { isExpected, message } of dropped.values())
    if (!isExpected) throw new Error(`${draft.name} is refused: ${message}`);
  if (!ir) return null;
  const model = loadModel(file);
  const names = unruly(model, MAX_STATES + 3 * kept.items.length);
  if (names.length === 0) return { file, ir, model };
  return sift({ ...kept, items: kept.items.filter(({ name }) => !names.includes(name)) }, folder);
}
