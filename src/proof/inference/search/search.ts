/** Looks for lemmas within a wider and wider reach, on more and more evidence. */
import type { ModelIR, StateExpr, StepExpr } from "../../../compiler/ir/model.js";
import { stepTestsOf } from "../../../compiler/analysis/step-tests.js";
import type { Instance } from "../../../graph/instance.js";
import type { LoadedModel } from "../../../search/plain/load/model.js";
import type { RunControl } from "../../../support/control.js";
import { isFailure, NoVerdictError } from "../../../support/errors.js";
import type { TypeInvariant } from "../../type-invariants/candidates.js";
import { sizeOf } from "../../sampling/small-instances.js";
import { likelyTypeInvariants } from "../../type-invariants/likely.js";
import { seededRandom } from "../../../support/random.js";
import { type Sample, sampleOf } from "../../sampling/samples.js";
import { sizesOf } from "../../sampling/sizes.js";
import { inductiveTypeInvariants } from "../../induction/cells.js";
import { invariantsOf } from "../../induction/goals.js";
import { refute } from "../../prover/refute.js";
import { Closures } from "../../../compiler/interpreter/closures.js";
import type { Clause } from "../language/clause.js";
import type { Reach } from "../language/frame.js";
import { Lexicon } from "../language/lexicon.js";
import type { Style } from "../text/expressions.js";
import { Evidence } from "./evidence.js";
import { Learner } from "./learn.js";
import { progressGoals } from "../../../compiler/analysis/progress.js";
import { type Lemma, pruned } from "./prune.js";
import { examplesOf, type Refutation } from "./runs.js";
import { type Fault, Stepper } from "./stepper.js";
import { Strengthening } from "./strengthen.js";

export type Found =
  | { readonly kind: "inductive"; readonly lemmas: readonly Lemma[] }
  | { readonly kind: "stuck"; readonly lemmas: readonly Lemma[]; readonly why: string }
  | ({ readonly kind: "false" } & Refutation);

/** All limits count work, not time, so that the same seed gives the same lemmas on every machine. */
const LEVELS: readonly (Reach & { work: number; patience: number })[] = [
  {
    weight: 8,
    variables: 3,
    literals: 3,
    atomWeight: 4.5,
    atoms: 400,
    work: 30_000,
    patience: 250,
  },
  {
    weight: 10,
    variables: 3,
    literals: 4,
    atomWeight: 5,
    atoms: 700,
    work: 100_000,
    patience: 500,
  },
  {
    weight: 13,
    variables: 4,
    literals: 5,
    atomWeight: 6,
    atoms: 1000,
    work: 300_000,
    patience: 800,
  },
];
/** Only runs look at instances of this size. */
const SAMPLED_SIZE = 5;

export class LemmaSearch {
  /** By name, the model's own invariants and lemmas, and what else a state must meet. */
  readonly goals: ReadonlyMap<string, StateExpr>;
  readonly progress: ReadonlyMap<string, StateExpr>;
  readonly ofSteps: ReadonlyMap<string, StepExpr>;
  /** The instances in which the solver has settled every question. */
  solved: readonly Instance[] = [];
  lexicon?: Lexicon;
  private readonly random: () => number;
  private readonly banned = new Set<string>();
  private readonly extra = new Set<Instance>();
  private facts?: readonly TypeInvariant[];
  private pool: Clause[] = [];
  private level = 0;

  constructor(
    private readonly model: LoadedModel,
    private readonly ir: ModelIR,
    private readonly written: Style["written"],
    seed: number,
    private readonly control: RunControl,
  ) {
    this.goals = invariantsOf(ir);
    this.progress = progressGoals(ir);
    this.ofSteps = new Map(Array.from(stepTestsOf(ir).tests, ([name, { step }]) => [name, step]));
    this.random = seededRandom(seed);
  }

  /** Later searches do without these. */
  ban(clauses: readonly Clause[]): void {
    for (const { key } of clauses) this.banned.add(key);
  }

  /** Later searches take these too. */
  widen(instances: readonly Instance[]): void {
    for (const instance of instances) this.extra.add(instance);
  }

  async run(): Promise<Found> {
    const { model, ir, control, random } = this;
    const { varied, skewed } = await sizesOf(model, ir);
    const sampled = await this.samples([...varied, ...skewed(SAMPLED_SIZE), ...this.extra]);
    const largest = Math.max(
      ...skewed(SAMPLED_SIZE - 1).map(sizeOf),
      3 * ir.parameters.length,
      sizeOf(sampled[0].machine.instance),
    );
    const isSolved = ({ label }: Instance): boolean =>
      [...varied.filter((one) => sizeOf(one) <= largest), ...this.extra].some(
        (one) => one.label === label,
      );
    const names = [...this.goals.keys(), ...this.ofSteps.keys()];
    let best: Found | undefined;
    for (const [i, level] of LEVELS.entries()) {
      if (i < this.level) continue;
      const examples = await examplesOf(sampled, names, { work: level.work, random }, control);
      if ("violation" in examples) return { kind: "false", ...examples };
      const facts = (this.facts ??= await inductiveTypeInvariants(
        model,
        ir,
        { facts: await likelyTypeInvariants(model, ir, control) },
        control,
      ));
      const parameters = sampled.map(({ machine }) => machine.instance.parameters);
      const lexicon = (this.lexicon ??= new Lexicon(
        ir,
        facts,
        this.written,
        new Closures(ir),
        parameters,
      ));
      const evidence = new Evidence(lexicon.closures, lexicon.reading.state, examples);
      const learner = new Learner(
        lexicon,
        evidence,
        level,
        ({ key }) => !this.banned.has(key),
        random,
      );
      const steppers = sampled
        .filter(({ machine }) => isSolved(machine.instance))
        .map((one) => new Stepper(ir, one, facts));
      const pool = this.pool.filter(
        (clause) => !this.banned.has(clause.key) && !evidence.refuterOf(clause),
      );
      const setting = {
        ir,
        goals: this.goals,
        steppers,
        evidence,
        learner,
        patience: level.patience,
        random,
      };
      try {
        const { found, isFinal } = await this.attempt(
          new Strengthening(setting, pool, control),
          steppers,
        );
        if (found.kind === "inductive" || best?.kind !== "inductive") best = found;
        // A throw or a deadlock that the next level cannot rule out either is for the proof to report.
        if (isFinal || (best.kind === "inductive" && i > this.level))
          return ((this.level = i), best);
      } finally {
        for (const stepper of steppers) await stepper.close();
      }
      const [refutation] =
        i === 1 && best.kind === "stuck"
          ? (await refute(model, ir, names, control)).violations
          : [];
      if (refutation) return { kind: "false", ...refutation };
    }
    return best as Found;
  }

  private async samples(instances: readonly Instance[]): Promise<Sample[]> {
    const samples = new Map<string, Sample>();
    for (const instance of instances.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
      const sample = instance && (await sampleOf(this.model, instance, this.control));
      if (sample && !isFailure(sample)) samples.set(instance.label, sample);
    }
    if (samples.size === 0)
      throw new NoVerdictError(
        "no small instance meets the assumptions and has an initial state; make the defaults one",
      );
    return [...samples.values()];
  }

  private async attempt(
    search: Strengthening,
    steppers: readonly Stepper[],
  ): Promise<{ found: Found; isFinal: boolean }> {
    const { ir, goals, control } = this;
    const faults: Fault[] = [
      ...[...this.ofSteps.values()].flatMap((target) =>
        ir.rules.map((rule): Fault => ({ kind: "strays", rule, target })),
      ),
      ...ir.rules.map((rule): Fault => ({ kind: "throws", rule })),
      ...[...this.progress.values()].map((target): Fault => ({ kind: "lacks", target })),
    ];
    const stuck = (why: string): Found => ({
      kind: "stuck",
      why,
      lemmas: [...search.active.keys()].map((clause) => ({ clause })),
    });
    let clauses: Clause[] | null = null;
    try {
      if (await search.run([])) clauses = [...search.active.keys()];
      const isWhole = clauses !== null && (await search.run(faults));
      this.pool = search.pool;
      const sure = steppers.filter((stepper) => !search.unsure.has(stepper));
      this.solved = sure.map(({ instance }) => instance);
      if (sure.length === 0)
        return { found: stuck("the solver cannot take even the smallest instance"), isFinal: true };
      if (!clauses)
        return { found: stuck("no lemmas that it can express are enough"), isFinal: false };
      if (isWhole) clauses = [...search.active.keys()];
      const lemmas = await pruned(
        { ir, goals, steppers: sure },
        isWhole ? faults : [],
        clauses,
        control,
      );
      return { found: { kind: "inductive", lemmas }, isFinal: isWhole };
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      return { found: stuck(error.message), isFinal: true };
    }
  }
}
