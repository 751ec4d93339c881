/** Searches for lemmas by iterative deepening: each level has longer clauses and more samples. */
import { sortBy } from "es-toolkit";
import {
  assertionOf,
  type NamedAssertion,
  type Obligation,
  type ProofGoal,
  proofGoalsOf,
  subjectOf,
} from "../../../compiler/analysis/obligations.js";
import type { ImportEmitter } from "../../../compiler/import-emitter.js";
import type { ModelIR, PropertyDef } from "../../../compiler/ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { isSafety, needsGraph } from "../../../properties/core.js";
import type { LoadedModel } from "../../../search/plain/load/model.js";
import type { RunControl } from "../../../support/control.js";
import { isFailure, NoVerdictError } from "../../../support/errors.js";
import { seededRandom } from "../../../support/random.js";
import { inductiveTypeInvariants } from "../../induction/houdini.js";
import { refute } from "../../prover/refute.js";
import { longRunsOf } from "../../sampling/long-runs.js";
import { type RunSample, sampleOf } from "../../sampling/samples.js";
import { sizesOf } from "../../sampling/sizes.js";
import { sizeOf } from "../../sampling/small-instances.js";
import type { Clause } from "../language/clause.js";
import type { LemmaBounds } from "../language/prefixes.js";
import { Vocabulary } from "../language/vocabulary.js";
import { type Provenance, provenanceOf } from "../provenance/language.js";
import type { Style } from "../text/expressions.js";
import { coveringRuns } from "./coverage.js";
import { CtiFinder, type InductionProblem } from "./cti-finder.js";
import { Evidence, type Example } from "./evidence.js";
import { enumeratedLanguage, Learner, type LemmaLanguage } from "./learn.js";
import { type Lemma, pruned } from "./prune.js";
import { QuickCtiFinder } from "./quick-cti-finder.js";
import { mixed, reorderedExamples } from "./reordering.js";
import { examplesOf, type Refutation, violationAmong } from "./runs.js";
import { Strengthening } from "./strengthen.js";

interface Attempt {
  readonly lemmas: readonly Lemma[];
  /** Why the lemmas are not inductive; null if they are. */
  readonly stuck: string | null;
  /** Whether a deeper level could do no better. */
  readonly isFinal: boolean;
}

type Found = Attempt & { readonly vocabulary: Vocabulary };

type Searched = readonly [LemmaLanguage, Pick<LemmaBounds, "weight" | "literals">];

/** What the attempts of one level share. */
interface Setting {
  readonly vocabulary: Vocabulary;
  readonly examples: readonly Example[];
  readonly solvable: readonly RunSample[];
}

const evidenceOf = ({ vocabulary: { closures, inlined }, examples }: Setting): Evidence =>
  new Evidence(closures, inlined.state, examples);

const hasCount = ({ literals }: Clause): boolean => literals.some(({ atom }) => atom.hasCount);

/** All limits count work, not time, so that a seed gives the same lemmas on every machine. */
const LEVELS: readonly (LemmaBounds & { work: number; ctis: number })[] = [
  { weight: 8, variables: 3, literals: 3, atomWeight: 4.5, atoms: 400, work: 30_000, ctis: 250 },
  { weight: 10, variables: 3, literals: 4, atomWeight: 5, atoms: 700, work: 100_000, ctis: 500 },
  { weight: 13, variables: 4, literals: 5, atomWeight: 6, atoms: 1000, work: 300_000, ctis: 800 },
];
/** With rounds of voting, enumeration finds lemmas that only small instances obey, so these go first. */
const PROVENANCE = { weight: 8, literals: 4, ctis: 300 };
/** Instances of this size are sampled, but not given to the solver. */
const SAMPLED_SIZE = 5;

/** The obligations beyond induction: other properties hold, and no property or rule throws. */
function consequencesOf(goals: readonly ProofGoal[]): Obligation[] {
  const isProved = (property: PropertyDef | null): boolean =>
    property?.form === "invariant" ||
    goals.some((goal) => goal.kind === "consequence" && goal.property === property);
  const all = goals.flatMap((goal) => (goal.kind === "invariant" ? [] : goal.obligations));
  const ofRules = all.filter(({ action }) => action.kind === "rule");
  const ofStates = all.filter(({ action }) => action.kind === "skip");
  return [...ofRules, ...ofStates.filter((one) => assertionOf(one) ?? isProved(subjectOf(one)))];
}

export class LemmaSearch {
  /** The model's own invariants and lemmas. */
  private readonly invariants: readonly NamedAssertion[];
  /** The other obligations that the lemmas should make true. */
  private readonly consequences: readonly Obligation[];
  /** Whether those are the obligations of a rank, without which the lemmas are of no use. */
  private readonly isForRank: boolean;
  /** The instances in which the solver has decided every essential query. */
  solved: readonly Instance[] = [];
  /** The lemmas of the last level that ended, for a search that is stopped before the next does. */
  soFar?: Found;
  private vocabulary?: Vocabulary;
  private provenance?: Provenance;
  private readonly random: () => number;
  private readonly banned = new Set<string>();
  private readonly extra = new Set<Instance>();
  private bansCounts = false;
  private pool: Clause[] = [];
  private level = 0;
  private size = SAMPLED_SIZE - 1;

  /** `ir` has just the properties to find lemmas for, and the model's own lemmas. If it has a
   * schedule, the lemmas are for that one's obligations. */
  constructor(
    readonly model: LoadedModel,
    private readonly ir: ModelIR,
    readonly emitter: ImportEmitter,
    seed: number,
    readonly control: RunControl,
  ) {
    const goals = proofGoalsOf(ir);
    if (goals.every(({ kind }) => kind === "neverThrows") && !ir.properties.some(needsGraph))
      throw new NoVerdictError("there is no invariant to find lemmas for");
    this.invariants = goals.flatMap((goal) => (goal.kind === "invariant" ? goal.assertion : []));
    const ranked = goals.filter(({ kind }) => kind === "liveness");
    this.isForRank = ranked.length > 0;
    this.consequences = this.isForRank
      ? ranked.flatMap((goal) => goal.obligations)
      : consequencesOf(goals);
    this.random = seededRandom(seed);
  }

  /** Excludes these lemmas from later searches. One about a count takes its variants with it. */
  ban(lemmas: readonly Lemma[]): void {
    for (const { clause } of lemmas) this.banned.add(clause.key);
    this.bansCounts ||= lemmas.some(({ clause }) => hasCount(clause));
  }

  /** Later searches also use these instances, and those of the next size. */
  async enlarge(instances: readonly Instance[]): Promise<void> {
    const { skewed } = await sizesOf(this.model, this.ir);
    for (const instance of [...instances, ...skewed(++this.size)]) this.extra.add(instance);
  }

  async run(): Promise<Found | Refutation> {
    const { model, ir, invariants, control, random } = this;
    const { sampled, solvable } = await this.samples();
    const longRuns = await longRunsOf(model, ir, control);
    const parameters = [...sampled, ...longRuns].map(({ system }) => system.instance.parameters);
    const names = ir.properties.filter(isSafety).map(({ name }) => name);
    const written: Style["written"] = (callee) => this.emitter.written(callee);
    // A bound on a number is often inductive only while some other parameter is as small.
    const instances = longRuns.length > 0 ? solvable.map((one) => one.system.instance) : undefined;
    let best: Found | undefined;
    for (const [i, level] of LEVELS.entries()) {
      if (i < this.level) continue;
      // With long runs beside them, the many small instances of such a model need less each.
      const budget = { work: level.work / (longRuns.length > 0 ? 5 : 1), random };
      const reached = await examplesOf(sampled, longRuns, names, budget, control);
      if ("violation" in reached) return reached;
      const vocabulary = (this.vocabulary ??= new Vocabulary(
        ir,
        await inductiveTypeInvariants(model, ir, { instances }, control),
        written,
        parameters,
      ));
      const setting = { vocabulary, examples: reached, solvable };
      const provenance = (this.provenance ??= provenanceOf(
        vocabulary,
        evidenceOf(setting),
        random,
      ));
      const derived = provenance.languages.map((one): Searched => [one, PROVENANCE]);
      if (i === 0 && provenance.hasRounds) {
        const found = await this.attemptFirst(setting, derived, sampled, names);
        if ("violation" in found) return found;
        if (found.isFinal) return { ...found, vocabulary };
        if (found.stuck === null) this.soFar = best = { ...found, vocabulary };
      }
      const all = [...sampled, ...longRuns];
      const reordered =
        i > 0 ? [] : await reorderedExamples(vocabulary, invariants, all, random, control);
      const examples = mixed(reached, reordered, random);
      const languages: Searched[] = [[enumeratedLanguage(vocabulary, level), level], ...derived];
      const found = await this.attempt({ ...setting, examples }, languages, CtiFinder, level.ctis);
      if (found.stuck === null || best?.stuck !== null) best = { ...found, vocabulary };
      // If the next level cannot rule out a throw or deadlock either, the proof will report it.
      if (found.isFinal || ((best.stuck === null || this.isForRank) && i > this.level)) {
        this.level = i;
        break;
      }
      this.soFar = best;
      if (i === 1 && best.stuck !== null) {
        const [refutation] = (await refute(model, ir, names, control)).violations;
        if (refutation) return refutation;
      }
    }
    return best as Found;
  }

  /** Samples each instance, smallest first. `solvable` are those small enough for the solver. */
  private async samples(): Promise<{ sampled: RunSample[]; solvable: RunSample[] }> {
    const { model, ir, extra, control } = this;
    const { varied, skewed } = await sizesOf(model, ir);
    const samples = new Map<string, RunSample>();
    for (const instance of sortBy([...varied, ...skewed(SAMPLED_SIZE), ...extra], [sizeOf])) {
      const sample = await sampleOf(model, instance, control);
      if (!isFailure(sample)) samples.set(instance.label, sample);
    }
    const sampled = [...samples.values()];
    if (sampled.length === 0)
      throw new NoVerdictError(
        "no small instance meets the assumptions and has an initial state; make the defaults one",
      );
    const small = [...skewed(SAMPLED_SIZE - 1), sampled[0].system.instance];
    const largest = Math.max(...small.map(sizeOf), 3 * ir.parameters.length);
    const solvable = [...varied.filter((one) => sizeOf(one) <= largest), ...extra];
    const isSolvable = ({ system }: RunSample): boolean =>
      solvable.some(({ label }) => label === system.instance.label);
    return { sampled, solvable: sampled.filter(isSolvable) };
  }

  /** Searches the provenance lemmas alone, after guided sampling of the largest instances. */
  private async attemptFirst(
    setting: Setting,
    languages: readonly Searched[],
    sampled: readonly RunSample[],
    names: readonly string[],
  ): Promise<Attempt | Refutation> {
    const { ir, pool, random, control } = this;
    const [widest] = languages[languages.length - 1];
    const examples = [...setting.examples];
    for (const start of sampled.slice(-ir.parameters.length - 1)) {
      const sample = await coveringRuns(start, widest, evidenceOf(setting), random, control);
      const refutation = await violationAmong(sample, names, control);
      if (refutation) return refutation;
      const { instance } = sample.system;
      examples.unshift(...sample.states.map((state) => ({ instance, state })));
    }
    // Once Isabelle has left a cell open, the solver is given its full time.
    const Finder = this.extra.size > 0 ? CtiFinder : QuickCtiFinder;
    const found = await this.attempt({ ...setting, examples }, languages, Finder, PROVENANCE.ctis);
    if (found.stuck !== null) this.pool = pool;
    return found;
  }

  /** Runs one search among the languages, each of which is a fallback for those before it. */
  private async attempt(
    setting: Setting,
    languages: readonly Searched[],
    Finder: typeof CtiFinder,
    maxCtis: number,
  ): Promise<Attempt> {
    const { ir, invariants, consequences, random, control } = this;
    const { vocabulary, solvable } = setting;
    const evidence = evidenceOf(setting);
    const isAllowed = (clause: Clause): boolean =>
      !this.banned.has(clause.key) && !(this.bansCounts && hasCount(clause));
    const learners = languages.map(
      ([language, bounds]) =>
        new Learner(vocabulary, evidence, language, bounds, isAllowed, random),
    );
    const problem: InductionProblem = {
      rules: ir.rules,
      invariants,
      control,
      finders: solvable.map((one) => new Finder(ir, one, vocabulary.typeInvariants, control)),
    };
    const pool = this.pool.filter((clause) => isAllowed(clause) && !evidence.refuterOf(clause));
    const search = new Strengthening({ ...problem, evidence, learners, maxCtis, random }, pool);
    const active = (): Clause[] => [...search.active.keys()];
    const stuck = (why: string, isFinal: boolean): Attempt => {
      return { lemmas: active().map((clause) => ({ clause })), stuck: why, isFinal };
    };
    try {
      const inductive = (await search.run([])) ? active() : null;
      const isWhole = inductive !== null && (await search.run(consequences));
      this.pool = search.pool;
      const finders = problem.finders.filter((finder) => !search.undecided.has(finder));
      this.solved = finders.map(({ universe }) => universe.instance);
      if (finders.length === 0)
        return stuck("the solver cannot take even the smallest instance", true);
      if (!inductive || (this.isForRank && !isWhole))
        return stuck("no lemmas that it can express are enough", false);
      const [implied, clauses] = isWhole ? [consequences, active()] : [[], inductive];
      // Where even the quick search was hard, to prune or search on takes longer than the proof.
      if (!isWhole && problem.finders.some(({ isHard }) => isHard))
        return { lemmas: clauses.map((clause) => ({ clause })), stuck: null, isFinal: true };
      const lemmas = await pruned({ ...problem, finders }, implied, clauses);
      return { lemmas, stuck: null, isFinal: isWhole };
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      return stuck(error.message, true);
    } finally {
      for (const finder of problem.finders) await finder.close();
    }
  }
}
