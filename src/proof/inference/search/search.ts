/** Iterative deepening over the language of lemmas: each level has longer clauses and more runs. */
import {
  assertionOf,
  type NamedAssertion,
  type Obligation,
  type ProofGoal,
  proofGoalsOf,
  subjectOf,
} from "../../../compiler/analysis/obligations.js";
import { Closures } from "../../../compiler/interpreter/closures.js";
import type { ModelIR, PropertyDef } from "../../../compiler/ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { isSafety } from "../../../properties/core.js";
import type { LoadedModel } from "../../../search/plain/load/model.js";
import type { RunControl } from "../../../support/control.js";
import { isFailure, NoVerdictError } from "../../../support/errors.js";
import { seededRandom } from "../../../support/random.js";
import { inductiveTypeInvariants } from "../../induction/houdini.js";
import { refute } from "../../prover/refute.js";
import { type RunSample, sampleOf } from "../../sampling/samples.js";
import { sizesOf } from "../../sampling/sizes.js";
import { sizeOf } from "../../sampling/small-instances.js";
import type { TypeInvariant } from "../../type-invariants/candidates.js";
import type { Clause } from "../language/clause.js";
import type { LemmaBounds } from "../language/prefixes.js";
import { Vocabulary } from "../language/vocabulary.js";
import type { Style } from "../text/expressions.js";
import { CtiFinder } from "./cti-finder.js";
import { Evidence } from "./evidence.js";
import { Learner } from "./learn.js";
import { type Lemma, pruned } from "./prune.js";
import { examplesOf, type Refutation } from "./runs.js";
import { type InductionProblem, Strengthening } from "./strengthen.js";

type Found =
  | { readonly kind: "inductive"; readonly lemmas: readonly Lemma[] }
  | { readonly kind: "stuck"; readonly lemmas: readonly Lemma[]; readonly why: string }
  | ({ readonly kind: "false" } & Refutation);

/** All limits count work, not time, so that the same seed gives the same lemmas on every machine. */
const LEVELS: readonly (LemmaBounds & { work: number; ctis: number })[] = [
  { weight: 8, variables: 3, literals: 3, atomWeight: 4.5, atoms: 400, work: 30_000, ctis: 250 },
  { weight: 10, variables: 3, literals: 4, atomWeight: 5, atoms: 700, work: 100_000, ctis: 500 },
  { weight: 13, variables: 4, literals: 5, atomWeight: 6, atoms: 1000, work: 300_000, ctis: 800 },
];
/** Instances of this size are sampled, but not given to the solver. */
const SAMPLED_SIZE = 5;

/** The obligations of the properties that follow from invariants; that neither they nor a rule throws. */
function consequencesOf(goals: readonly ProofGoal[]): Obligation[] {
  const isConsequence = (property: PropertyDef | null): boolean =>
    goals.some((goal) => goal.kind === "consequence" && goal.property === property);
  const all = goals.flatMap((goal) => (goal.kind === "invariant" ? [] : goal.obligations));
  const ofRules = all.filter(({ action }) => action.kind === "rule");
  const ofStates = all.filter(({ action }) => action.kind === "skip");
  return [
    ...ofRules,
    ...ofStates.filter((one) => assertionOf(one) ?? isConsequence(subjectOf(one))),
  ];
}

export class LemmaSearch {
  /** The model's own invariants and lemmas. */
  private readonly invariants: readonly NamedAssertion[];
  /** The other obligations that the lemmas should make true. */
  private readonly consequences: readonly Obligation[];
  /** The instances in which the solver has decided every essential query. */
  solved: readonly Instance[] = [];
  vocabulary?: Vocabulary;
  private readonly random: () => number;
  private readonly banned = new Set<string>();
  private readonly extra = new Set<Instance>();
  private typeInvariants?: readonly TypeInvariant[];
  private pool: Clause[] = [];
  private level = 0;

  constructor(
    private readonly model: LoadedModel,
    private readonly ir: ModelIR,
    private readonly written: Style["written"],
    seed: number,
    private readonly control: RunControl,
  ) {
    const goals = proofGoalsOf(ir);
    this.invariants = goals.flatMap((goal) => (goal.kind === "invariant" ? goal.assertion : []));
    this.consequences = consequencesOf(goals);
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
      sizeOf(sampled[0].system.instance),
    );
    const isSolved = ({ label }: Instance): boolean =>
      [...varied.filter((one) => sizeOf(one) <= largest), ...this.extra].some(
        (one) => one.label === label,
      );
    const names = ir.properties.filter(isSafety).map(({ name }) => name);
    let best: Found | undefined;
    for (const [i, level] of LEVELS.entries()) {
      if (i < this.level) continue;
      const examples = await examplesOf(sampled, names, { work: level.work, random }, control);
      if ("violation" in examples) return { kind: "false", ...examples };
      const typeInvariants = (this.typeInvariants ??= await inductiveTypeInvariants(
        model,
        ir,
        {},
        control,
      ));
      const parameters = sampled.map(({ system }) => system.instance.parameters);
      const vocabulary = (this.vocabulary ??= new Vocabulary(
        ir,
        typeInvariants,
        this.written,
        new Closures(ir),
        parameters,
      ));
      const evidence = new Evidence(vocabulary.closures, vocabulary.inlined.state, examples);
      const learner = new Learner(
        vocabulary,
        evidence,
        level,
        ({ key }) => !this.banned.has(key),
        random,
      );
      const finders = sampled
        .filter(({ system }) => isSolved(system.instance))
        .map((one) => new CtiFinder(ir, one, typeInvariants));
      const pool = this.pool.filter(
        (clause) => !this.banned.has(clause.key) && !evidence.refuterOf(clause),
      );
      const problem = { rules: ir.rules, invariants: this.invariants, finders };
      const setting = { ...problem, evidence, learner, maxCtis: level.ctis, random };
      try {
        const { found, isFinal } = await this.attempt(
          new Strengthening(setting, pool, control),
          problem,
        );
        if (found.kind === "inductive" || best?.kind !== "inductive") best = found;
        // A throw or a deadlock that the next level cannot rule out either is for the proof to report.
        if (isFinal || (best.kind === "inductive" && i > this.level))
          return ((this.level = i), best);
      } finally {
        for (const finder of finders) await finder.close();
      }
      const [refutation] =
        i === 1 && best.kind === "stuck"
          ? (await refute(model, ir, names, control)).violations
          : [];
      if (refutation) return { kind: "false", ...refutation };
    }
    return best as Found;
  }

  private async samples(instances: readonly Instance[]): Promise<RunSample[]> {
    const samples = new Map<string, RunSample>();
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
    problem: InductionProblem,
  ): Promise<{ found: Found; isFinal: boolean }> {
    const { consequences, control } = this;
    const stuck = (why: string): Found => ({
      kind: "stuck",
      why,
      lemmas: [...search.active.keys()].map((clause) => ({ clause })),
    });
    let clauses: Clause[] | null = null;
    try {
      if (await search.run([])) clauses = [...search.active.keys()];
      const isWhole = clauses !== null && (await search.run(consequences));
      this.pool = search.pool;
      const sure = problem.finders.filter((finder) => !search.undecided.has(finder));
      this.solved = sure.map(({ universe }) => universe.instance);
      if (sure.length === 0)
        return { found: stuck("the solver cannot take even the smallest instance"), isFinal: true };
      if (!clauses)
        return { found: stuck("no lemmas that it can express are enough"), isFinal: false };
      if (isWhole) clauses = [...search.active.keys()];
      const lemmas = await pruned(
        { ...problem, finders: sure },
        isWhole ? consequences : [],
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
