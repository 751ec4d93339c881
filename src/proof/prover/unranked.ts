/** For a liveness property with neither a rank nor a written proof: a counterexample, or advice. */
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { IsabelleProperty } from "../../compiler/targets/isabelle/generate.js";
import { needsGraph } from "../../properties/core.js";
import { type RunControl, runUntil } from "../../support/control.js";
import { finishedText, theoriesOf } from "../../tools/isabelle/user-proofs.js";
import type { Task } from "./discharge.js";
import { type Refutations, refute } from "./refute.js";

/** The search is short, since it runs again on each save while the user writes a proof. */
const SEARCH_MS = 4_000;
/** Under a time limit, it takes at most this share of what is left. */
const SHARE = 0.2;

/** Searches small instances for runs that break those of `goals` that have no finished proof. */
export async function refuteUnranked(
  { model, ir, folder }: Task,
  goals: readonly IsabelleProperty[],
  control: RunControl,
): Promise<Refutations["violations"]> {
  const theories = theoriesOf(folder.written);
  const names = goals
    .filter(({ name }) => ir.properties.some((one) => one.name === name && needsGraph(one)))
    .filter(({ theorem }) => theories.every((theory) => finishedText(theory, theorem) === null))
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const start = performance.now();
  const end = start + Math.min(SEARCH_MS, SHARE * ((control.deadline ?? Infinity) - start));
  let violations: Refutations["violations"] = [];
  await runUntil(
    () => performance.now() > end,
    control,
    async (limited) => void ({ violations } = await refute(model, ir, names, limited)),
  );
  return violations;
}

/** What to do for a proof. `written` says what a written one lacks. */
export function proofAdvice(property: PropertyDef, written: string, infers: boolean): string {
  if (property.form === "refinement") return `\`implies\` needs a written proof: ${written}`;
  const automatic = infers ? "give it a rank" : "give it a rank, or let prove --infer find one";
  return `${automatic} (see docs/liveness.md). For a written proof: ${written}`;
}
