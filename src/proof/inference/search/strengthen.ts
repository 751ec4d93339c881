/**
 * Adds lemmas until no step breaks one. A state that goes wrong is ruled out by a new lemma. If none
 * within reach can do that, the state and what follows it count as reachable, and the lemmas that
 * they refute go. So the search fails only if no lemmas within reach are enough.
 */
import type { ModelIR, StateExpr } from "../../../compiler/ir/model.js";
import { TransitionSystem } from "../../../search/plain/transition-system.js";
import { plural, type RunControl } from "../../../support/control.js";
import { orFault, runsFrom } from "../../sampling/samples.js";
import type { Clause } from "../language/clause.js";
import type { Evidence, Example } from "./evidence.js";
import type { Learner } from "./learn.js";
import type { Fault, Step, Stepper } from "./stepper.js";

export interface Setting {
  readonly ir: ModelIR;
  /** The model's own invariants and lemmas. */
  readonly goals: ReadonlyMap<string, StateExpr>;
  /** Smallest first. */
  readonly steppers: readonly Stepper[];
  readonly evidence: Evidence;
  readonly learner: Learner;
  /** The most counterexamples to look at. */
  readonly patience: number;
  readonly random: () => number;
}

/** Up to this weight a lemma may answer any counterexample. A heavier one must answer a smallest. */
const LIGHT = 6;
const CONCEDED_WORK = 300;

export class Strengthening {
  /** The lemmas in use, oldest first, each with what it was added for. */
  readonly active = new Map<Clause, Clause | null>();
  /** The steppers that left a question open. */
  readonly unsure = new Set<Stepper>();
  private counterexamples = 0;

  constructor(
    private readonly setting: Setting,
    /** Clauses that are true of the evidence, to try before any new one. */
    public pool: Clause[],
    private readonly control: RunControl,
  ) {}

  /** Whether the lemmas in use came to keep each other and the goals, and to rule out `faults`. */
  async run(faults: readonly Fault[]): Promise<boolean> {
    const { steppers, ir } = this.setting;
    const questions = [
      ...ir.rules.map((rule): Fault => ({ kind: "breaks", rule, targets: [] })),
      ...faults,
    ];
    for (let at = 0; at < steppers.length;) {
      const stepper = steppers[at];
      const before = this.counterexamples;
      for (const fault of questions) if (!(await this.settle(stepper, fault))) return false;
      at = this.counterexamples === before ? at + 1 : 0;
    }
    return true;
  }

  private assumed(more: readonly Clause[] = []): StateExpr[] {
    return [
      ...this.setting.goals.values(),
      ...[...this.active.keys(), ...more].map(({ holds }) => holds),
    ];
  }

  private async find(
    stepper: Stepper,
    fault: Fault,
    more: readonly Clause[],
    smallest = false,
  ): Promise<Step | null> {
    const { control, active, counterexamples } = this;
    control.progress?.(
      `${plural(active.size, "lemma")} after ${plural(counterexamples, "counterexample")}, ${stepper.instance.label}`,
    );
    const step = this.unsure.has(stepper)
      ? null
      : await stepper.find(this.assumed(more), fault, smallest, control);
    if (step === "unknown" && fault.kind === "breaks") this.unsure.add(stepper);
    return step === "unknown" ? null : step;
  }

  private async settle(stepper: Stepper, question: Fault): Promise<boolean> {
    for (;;) {
      const fault =
        question.kind === "breaks" ? { ...question, targets: this.assumed() } : question;
      const step = await this.find(stepper, fault, []);
      if (!step) return true;
      const target = step.broken.at(-1);
      const narrowed = fault.kind === "breaks" && target ? { ...fault, targets: [target] } : fault;
      const reason = [...this.active.keys()].find(({ holds }) => holds === target) ?? null;
      if (!(await this.close(stepper, narrowed, step, reason))) return false;
    }
  }

  /** Rules out one fault, or else gives up the lemma that is its `reason`. */
  private async close(
    stepper: Stepper,
    fault: Fault,
    first: Step,
    reason: Clause | null,
  ): Promise<boolean> {
    let added: Clause[] = [];
    const met: Example[] = [];
    for (let step: Step | null = first; step; step = await this.find(stepper, fault, added)) {
      if (++this.counterexamples > this.setting.patience) return false;
      let clause = await this.against(step, LIGHT, met, added);
      if (!clause) {
        step = (await this.find(stepper, fault, added, true)) ?? step;
        clause = await this.against(step, Infinity, met, added);
      }
      if (!clause) return reason !== null && this.concede(stepper, step, reason);
      added.push(clause);
    }
    for (const clause of added.slice(0, -1).sort((a, b) => b.weight - a.weight)) {
      const others = added.filter((other) => other !== clause);
      if (!(await this.find(stepper, fault, others))) added = others;
    }
    for (const clause of added) this.active.set(clause, reason);
    return true;
  }

  /** Prefers a clause that also rules out the states that were `met` for the same fault. */
  private async against(
    { instance, before: state }: Step,
    most: number,
    met: Example[],
    added: readonly Clause[],
  ): Promise<Clause | undefined> {
    const { evidence, learner } = this.setting;
    const example = { instance, state };
    const inUse = new Set([...this.active.keys(), ...added].map(({ key }) => key));
    const isNew = ({ key }: Clause): boolean => !inUse.has(key);
    const known = this.pool.filter(
      (one) => isNew(one) && one.weight <= most && !evidence.holds(one, example),
    );
    const lightest = Math.min(most, ...known.map(({ weight }) => Math.ceil(weight) - 1));
    const learnt =
      known.length > 0 && lightest < LIGHT
        ? []
        : await learner.against(example, lightest, this.control);
    const fresh = learnt.filter((one) => isNew(one) && !known.some(({ key }) => key === one.key));
    met.push(example);
    const costOf = (clause: Clause): number =>
      clause.weight - met.filter((one) => !evidence.holds(clause, one)).length;
    const [best] = [...known, ...fresh]
      .map((one) => [costOf(one), one] as const)
      .sort(([a], [b]) => a - b)
      .map(([, one]) => one);
    if (fresh.includes(best)) this.pool.push(best);
    return best;
  }

  /** False if a goal fails in what follows. */
  private async concede(
    { sample }: Stepper,
    { instance, before, after }: Step,
    reason: Clause,
  ): Promise<boolean> {
    const { evidence, goals, random } = this.setting;
    const { machine } = sample;
    const { states } = await runsFrom(
      machine,
      after ? [after] : [],
      { work: CONCEDED_WORK, random },
      this.control,
    );
    const strict = new TransitionSystem(machine.model, {
      ...machine.instance,
      properties: [...goals.keys()],
    });
    const keepsGoals = (state: Example["state"]): boolean =>
      orFault(() => strict.brokenInvariant(state)) === null;
    if (!states.every(keepsGoals)) return false;
    const examples = [before, ...states].map((state) => ({ instance, state }));
    evidence.concede(examples);
    this.pool = this.pool.filter(
      (clause) => clause !== reason && examples.every((one) => evidence.holds(clause, one)),
    );
    for (const [clause, addedFor] of this.active)
      if (!this.pool.includes(clause) || (addedFor && !this.active.has(addedFor)))
        this.active.delete(clause);
    return true;
  }
}
