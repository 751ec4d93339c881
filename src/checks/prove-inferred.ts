/**
 * Runs `prove --infer`: infers lemmas, or reuses an earlier run's, and has Isabelle prove the
 * properties with them. If an obligation stays unproved, it tries other sets of lemmas, and lets
 * the slow proof search finish only for the best set. The properties that need no new rank are
 * proved before the search for ranks, so that this cannot cost their proofs.
 */
import { maxBy, minBy, uniqBy } from "es-toolkit";
import type { Inferred, LemmaSet } from "../proof/inference/infer.js";
import { functionsOf } from "../proof/inference/text/source.js";
import { sizesOf } from "../proof/sampling/sizes.js";
import type { Check, Theorem } from "../report/result.js";
import { withHistory } from "../search/plain/load/history.js";
import { NoVerdictError } from "../support/errors.js";
import { isabelleOf } from "../tools/isabelle/source.js";
import { type InferenceOutcome, type InferOptions, isInferred, LemmaFinder } from "./infer.js";
import type { ProofRound } from "./prove.js";
import type { Session } from "./session.js";

const MAX_ROUNDS = 3;
/** The thorough search may stall for as long as a round of inference has taken, and at least this long. */
const MIN_PATIENCE_MS = 30_000;
const PROOF = { kind: "proof", tool: "isabelle", instance: null } as const;

type Prover = (round: ProofRound) => Promise<Check>;

/** The prover's run with one set of lemmas, and what it recorded in the session. */
interface Trial {
  readonly set: LemmaSet;
  readonly proof: Check;
  readonly checks: readonly Check[];
  readonly notes: readonly string[];
  /** An inferred lemma that a run has shown to be false, if the model itself is not at fault. */
  readonly falseLemma?: string;
  /** Whether other lemmas could change nothing. */
  readonly isDecided: boolean;
}

/** The code of the lemmas and ranks without comments, to tell whether two sets are the same. */
const textOf = ({ lemmas, ranks }: LemmaSet): string =>
  [...lemmas, ...ranks.flatMap(functionsOf)]
    .map(({ source }) => source.replace(/^\/\*\*[^]*?\*\/\s*/, ""))
    .sort()
    .join();

const isUsable = (outcome: InferenceOutcome): outcome is Inferred =>
  isInferred(outcome) && outcome.stuck === null;

/** How many of the model's own properties a trial has proved; -1 if it did not get to the cells. */
const provedIn = ({ set, proof }: Trial): number =>
  proof.theorems?.filter(
    ({ name, status }) => status === "proved" && !set.lemmas.some((one) => one.name === name),
  ).length ?? -1;

/** Lower is better. A counterexample outweighs any number of open cells, and a theorem both. */
function distanceOf(trial: Trial): number {
  const { openCells = [] } = trial.proof;
  const isBroken = openCells.some(({ reason }) => reason === "counterexample");
  return openCells.length / (openCells.length + 1) + Number(isBroken) - 2 * provedIn(trial);
}

class InferredProof {
  private readonly trials: Trial[] = [];
  private readonly closed = new Set<string>();
  /** The last outcome of the search for lemmas, if it has run. */
  private inferred?: Inferred;
  private rounds = 0;
  /** The trial before the search for ranks, if there was one. */
  private early?: Trial;

  constructor(
    private readonly session: Session,
    private readonly finder: LemmaFinder,
    private readonly prover: Prover,
  ) {}

  async run(): Promise<void> {
    const { finder } = this;
    const first = (await finder.stored()) ?? (await this.round(() => finder.safetyRound()));
    if (!isInferred(first) || first.stuck !== null) return this.proveWithout(first);
    if (finder.isPartlyUnranked(first)) {
      const early = await this.prove(first, MIN_PATIENCE_MS, true);
      if (early.proof.status === "passed" || finder.stopped !== null) return this.finish(early);
      this.trials.pop();
      if (early.falseLemma === undefined) this.early = early;
    }
    if (this.inferred) this.inferred = await finder.ranked(this.inferred);
    for (let set: LemmaSet = this.inferred ?? (await finder.ranked(first)); ;) {
      const trial = await this.prove(set, this.patienceFor(set));
      if (trial.isDecided || this.finder.stopped !== null) return this.finish(trial);
      const next = await this.otherLemmas(trial);
      if (next && "violation" in next) return this.proveWithout(next);
      if (!next || !isUsable(next))
        return this.finish(minBy(this.sound.toReversed(), distanceOf) ?? trial);
      set = next;
    }
  }

  private get sound(): Trial[] {
    return this.trials.filter(({ falseLemma }) => falseLemma === undefined);
  }

  private patienceFor({ text }: LemmaSet): number {
    if (text === null) return Infinity;
    return Math.max(MIN_PATIENCE_MS, this.finder.milliseconds / Math.max(this.rounds, 1));
  }

  private async round(
    search = (): Promise<InferenceOutcome> => this.finder.round(),
  ): Promise<InferenceOutcome> {
    this.rounds++;
    const outcome = await search();
    if (isInferred(outcome)) this.inferred = outcome;
    return outcome;
  }

  /** Runs the prover, and again without the lemmas that its proof turns out not to need. */
  private async prove(set: LemmaSet, patience: number, isBeforeRanks = false): Promise<Trial> {
    const { session, finder, closed } = this;
    const lemmas = set.lemmas.map(({ name }) => name);
    let superfluous: readonly string[] = [];
    const onSuperfluous = (names: readonly string[]): void => void (superfluous = names);
    this.begin(set);
    finder.store(set);
    const refuted = set.unranked.flatMap(({ refutation }) => refutation ?? []);
    const round = { lemmas, patience, closed, onSuperfluous, isBeforeRanks, refuted };
    const proof = await this.prover(round);
    if (superfluous.length > 0)
      return this.prove(await finder.without(set, superfluous), patience, isBeforeRanks);
    const broken = session.checks.flatMap(({ violation }) => violation?.property ?? []);
    const isFalse = broken.some((name) => !lemmas.includes(name));
    const falseLemma = isFalse ? undefined : broken.at(0);
    const isDecided = isFalse || proof.status === "passed" || !proof.automatic?.open;
    const [checks, notes] = [[...session.checks], [...session.notes]];
    const trial = { set, proof, checks, notes, falseLemma, isDecided };
    this.trials.push(trial);
    return trial;
  }

  /** A set of lemmas that no trial has had, if the search finds one; or why it has none. */
  private async otherLemmas({ set, checks }: Trial): Promise<InferenceOutcome | null> {
    const { finder, session } = this;
    const isNew = (outcome: InferenceOutcome): boolean =>
      !isUsable(outcome) || !this.trials.some((trial) => textOf(trial.set) === textOf(outcome));
    if (set.text === null || this.rounds >= MAX_ROUNDS) return null;
    if (!this.inferred) {
      const first = await this.round();
      if (isNew(first)) return first;
    }
    // Infer again with larger instances. If nothing changes, ban the unproved lemmas, or else ranks.
    const last = this.inferred as Inferred;
    const cells = checks.flatMap((check) => check.cells ?? []);
    const labels = [
      ...checks.map(({ instance }) => instance),
      ...cells.map(({ counterexample }) => counterexample?.instance),
    ];
    const { all } = await sizesOf(finder.model, finder.ir);
    const known = uniqBy([...session.instances, ...all], ({ label }) => label);
    const larger = await finder.round(known.filter(({ label }) => labels.includes(label)));
    if (larger instanceof NoVerdictError) return larger;
    const open = checks.flatMap(({ openCells = [] }) => openCells.map((cell) => cell.property));
    const unproved = last.lemmas.filter(({ name }) => open.some((one) => one?.name === name));
    const heaviest = last.lemmas.toSorted((a, b) => b.clause.weight - a.clause.weight).slice(0, 1);
    const ranks = last.ranks.filter(({ property }) => open.some((one) => one?.name === property));
    if (!isNew(larger)) {
      if (unproved.length === 0 && ranks.length > 0) finder.ban([], ranks);
      else finder.ban(unproved.length > 0 ? unproved : heaviest);
    }
    const next = await this.round();
    // A set that has lost a rank would end the search with nothing open, and less proved.
    const isPoorer =
      isInferred(next) &&
      next.unranked.some(
        ({ property, refutation }) =>
          !refutation && set.ranks.some((one) => one.property === property),
      );
    return isNew(next) && !isPoorer ? next : null;
  }

  /** Lets the thorough search of this trial end, leaves its proofs as the stored ones, and reports. */
  private async finish(chosen: Trial): Promise<void> {
    const { finder, trials } = this;
    const isCut = chosen.proof.openCells?.some(({ reason }) => reason === "unfinished");
    const goesOn = finder.stopped === null && chosen.falseLemma === undefined;
    if (goesOn && (isCut || chosen !== trials.at(-1))) await this.prove(chosen.set, Infinity);
    // After a stop, the latest trial is where the next run goes on, unless it has confirmed less.
    const latest = trials[trials.length - 1];
    const isFinal =
      finder.stopped === null || (latest.isDecided && latest.proof.status === "failed");
    const best = isFinal ? latest : maxBy(this.sound.toReversed(), provedIn);
    const { early } = this;
    const isStopped = finder.stopped !== null && !best?.checks.some(({ violation }) => violation);
    // The early proofs stand. The later set is the one to keep, as it has the ranks.
    if (early && isStopped && provedIn(early) > (best ? provedIn(best) : -1))
      return this.conclude({ ...early, set: best?.set ?? early.set });
    if (best && best.falseLemma === undefined) return this.conclude(best);
    const stuck = `${latest.falseLemma} is false in a larger instance`;
    finder.store(latest.set);
    return this.proveWithout({ ...latest.set, stuck });
  }

  private begin({ model, ir }: Pick<LemmaSet, "model" | "ir">): void {
    this.session.checks.length = this.session.notes.length = 0;
    this.session.adopt(model, ir);
  }

  private conclude({ set, checks, notes }: Trial): void {
    const { session, finder } = this;
    this.begin(set);
    session.checks.push(...checks);
    session.notes.push(...notes);
    const { stopped } = finder;
    if (stopped !== null && checks.at(-1)?.status === "no-verdict")
      session.amend({ status: "no-verdict", reason: stopped, stopped });
    finder.report(set);
  }

  /** A wrong inferred lemma must not fail the user's model, so proves without any. */
  private async proveWithout(outcome: InferenceOutcome | LemmaSet): Promise<void> {
    const { session, finder, closed } = this;
    this.begin(finder);
    if ("violation" in outcome) {
      finder.report(outcome);
      return recordFalse(session, outcome.violation.property, outcome.instance.label);
    }
    const cells = isInferred(outcome) ? await finder.gridWith(outcome) : [];
    const proof = await this.prover({ lemmas: [], patience: Infinity, closed });
    if (proof.status !== "passed") finder.report(outcome, cells);
  }
}

function recordFalse(session: Session, property: string, label: string): void {
  const names =
    session.options.properties ??
    Object.keys(withHistory(session.model).definition.properties ?? {});
  const theorems = [...new Set([...names, property])].map((name): Theorem =>
    name === property
      ? { name, status: "failed", detail: `${name} is false for ${label}` }
      : { name, status: "unproved", detail: `no proof was tried, as ${property} is false` },
  );
  session.record(PROOF, { status: "failed", reason: null, theorems });
}

export async function proveWithInference(
  session: Session,
  options: InferOptions,
  prover: Prover,
): Promise<void> {
  const finder = new LemmaFinder(session, (await session.augmented()).ir, options);
  // Check for Isabelle first: without it, the inferred lemmas could not be proved.
  const { status } = await session.attempt(PROOF, async () => (await isabelleOf(session), {}));
  if (status === "passed") await new InferredProof(session, finder, prover).run();
}
