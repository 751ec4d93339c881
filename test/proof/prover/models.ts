import { cpSync } from "node:fs";
import path from "node:path";
import { stdformJson } from "../../helpers/cli.js";
import { example, scratchFolder, writeModel } from "../../helpers/models.js";

/** Two counters that rise together up to `n`. */
export function pairModel(rest: string, assumption = "n >= 0") {
  return writeModel(`
import { deadlockFree, defineModel, everyStep, range, type Steps } from "stdform";

interface State { readonly x: number; readonly y: number }

function* Tick(s: State, { n }: { n: number }): Steps<State> {
  if (s.x < n) yield { x: s.x + 1, y: s.y + 2 };
}

function* Reset(s: State): Steps<State> {
  if (s.x > 0) yield { x: 0, y: 0 };
}

export default defineModel<State, { n: number }>({
  name: "Twin",
  parameters: { n: 3 },
  assumptions: { sized: ({ n }) => ${assumption} },
  *init() { yield { x: 0, y: 0 }; },
  rules: { Tick, Reset },
  ${rest}
});
`);
}

export const BOUNDED = "properties: { Bounded: (s, { n }) => s.y <= 2 * n },";
export const TWICE = "lemmas: { Twice: (s) => s.y === 2 * s.x },";

/** An example's model in a folder of its own, with or without its proofs. */
export function copyOf(name: string, withProofs: boolean) {
  const folder = scratchFolder();
  if (withProofs) cpSync(path.dirname(example(name)), folder, { recursive: true });
  else cpSync(example(name), path.join(folder, "model.ts"));
  return path.join(folder, "model.ts");
}

export async function prove(model: string, ...args: string[]) {
  const { exitCode, json } = await stdformJson(["prove", model, ...args]);
  const statuses = Object.fromEntries(json.theorems?.map((one) => [one.name, one.status]) ?? []);
  return { ...json, exitCode, statuses };
}

/** A counter that climbs while `guard` holds, by default up to n. */
export const climbingModel = (properties: string, guard = "s.x < n") =>
  writeModel(`import { defineModel, forAll, range, sometimes } from "stdform";
export default defineModel<{ x: number }, { n: number }>({
  name: "Climb",
  parameters: { n: 2 },
  assumptions: { Few: ({ n }) => n >= 1 && n < 20 },
  *init() { yield { x: 0 }; },
  rules: { *Up(s, { n }) { if (${guard}) yield { x: s.x + 1 }; } },
  properties: { ${properties} },
});
`);
