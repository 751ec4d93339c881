/** Drops every lemma that is not needed. */
import type { StateExpr } from "../../../compiler/ir/model.js";
import { plural, type RunControl } from "../../../support/control.js";
import type { Clause } from "../language/clause.js";
import type { Fault } from "./stepper.js";
import type { Setting } from "./strengthen.js";

export interface Lemma {
  readonly clause: Clause;
  /** What goes wrong without it. */
  readonly prevents?: Fault;
}

type Grid = Pick<Setting, "ir" | "goals" | "steppers">;

/** The most of `clauses` that keep each other; null if they do not keep the goals too. */
async function standing(
  { ir, goals, steppers }: Grid,
  faults: readonly Fault[],
  clauses: readonly Clause[],
  note: (fault: Fault) => void,
  control: RunControl,
): Promise<readonly Clause[] | null> {
  const own = [...goals.values()];
  const assumed: StateExpr[] = [...own, ...clauses.map(({ holds }) => holds)];
  const questions = [
    ...ir.rules.map((rule): Fault => ({ kind: "breaks", rule, targets: assumed })),
    ...faults,
  ];
  for (const stepper of steppers)
    for (const fault of questions) {
      const step = await stepper.find(assumed, fault, false, control);
      if (step === "unknown" && fault.kind === "breaks") return null;
      if (!step || step === "unknown") continue;
      note(fault.kind === "breaks" ? { ...fault, targets: step.broken } : fault);
      if (fault.kind !== "breaks" || step.broken.some((one) => own.includes(one))) return null;
      const left = clauses.filter(({ holds }) => !step.broken.includes(holds));
      return standing({ ir, goals, steppers }, faults, left, () => {}, control);
    }
  return clauses;
}

/** The heaviest are tried first, so that the plain ones stay. */
export async function pruned(
  grid: Grid,
  faults: readonly Fault[],
  clauses: readonly Clause[],
  control: RunControl,
): Promise<Lemma[]> {
  let kept = clauses;
  const reasons = new Map<Clause, Fault>();
  const doubt = async (clause: Clause): Promise<void> => {
    control.progress?.(`dropping what is not needed of ${plural(kept.length, "lemma")}`);
    const others = kept.filter((other) => other !== clause);
    kept =
      (await standing(grid, faults, others, (fault) => reasons.set(clause, fault), control)) ??
      kept;
  };
  for (const clause of clauses.toReversed().sort((a, b) => b.weight - a.weight))
    if (kept.includes(clause)) await doubt(clause);
  // A reason may name a lemma that has gone since.
  const isKept = (target: StateExpr): boolean =>
    [...grid.goals.values(), ...kept.map(({ holds }) => holds)].includes(target);
  for (const [clause, fault] of [...reasons])
    if (kept.includes(clause) && fault.kind === "breaks" && !fault.targets.some(isKept))
      await doubt(clause);
  return kept.map((clause) => ({ clause, prevents: reasons.get(clause) }));
}
