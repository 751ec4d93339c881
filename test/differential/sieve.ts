/** Drops from a draft what TypeScript rejects, what is risky and what throws. Any other refusal is a fault. */
import { writeFileSync } from "node:fs";
import path from "node:path";
import { compileModel } from "../helpers/compile.js";
import type { ModelIR } from "../../src/compiler/ir/model.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { canonical, ValueError } from "../../src/runtime/intern.js";
import { ModelError } from "../../src/support/errors.js";
import { RISKY } from "./imperative.js";
import { type Draft, type Item, sourceOf } from "./models.js";

/** Beside the three that each expression adds. */
const MAX_STATES = 1500;

export interface Sample {
  readonly file: string;
  readonly ir: ModelIR;
  readonly model: LoadedModel;
}

function illTyped(error: unknown, { header, items }: Draft): Item[] {
  const faults = error instanceof ModelError ? error.diagnostics : [];
  // The generator's casts stand for annotations, so one that narrows is a type error as well.
  const lines = faults
    .filter(
      ({ code, sourceLine }) =>
        ["type-error", "unchecked"].includes(code) ||
        (["mutation", "set-order"].includes(code) && sourceLine?.includes(RISKY)),
    )
    .map(({ line }) => line);
  if (lines.length === 0) throw error;
  return items.filter((_, i) => lines.includes(header.length + i + 1));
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
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        throwing.add(name);
      }
  }
  return [...throwing];
}

/** What is left of `draft`, written into `folder`; null if nothing is. */
export function sift(draft: Draft, folder: string): (Sample & { draft: Draft }) | null {
  const file = path.join(folder, `${draft.name}.ts`);
  for (let { items } = draft; items.some((item) => item.isRule);) {
    const current = { ...draft, items };
    writeFileSync(file, sourceOf(current));
    let ir: ModelIR;
    try {
      ir = compileModel(file);
    } catch (error) {
      const dropped = illTyped(error, current);
      if (dropped.length === 0) return null;
      items = items.filter((item) => !dropped.includes(item));
      continue;
    }
    const model = loadModel(file);
    const dropped = unruly(model, MAX_STATES + 3 * items.length);
    if (dropped.length === 0) return { file, ir, model, draft: current };
    items = items.filter(({ name }) => !dropped.includes(name));
  }
  return null;
}
