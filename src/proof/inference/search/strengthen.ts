/**
 * Counterexample-guided strengthening. As in IC3, each counterexample to induction (CTI) is
 * generalised to a clause that excludes it; unlike IC3 there are no frames, and a clause need only
 * be true of the sampled reachable states. If no clause of the language excludes a CTI, it and its
 * successors count as reachable, and the lemmas that they refute are retracted.
 */
import { minBy } from "es-toolkit";
import { assertionOf, type Obligation } from "../../../compiler/analysis/obligations.js";
import { plural } from "../../../support/control.js";
import { ObligationChecker } from "../../induction/checker.js";
import { runsFrom } from "../../sampling/samples.js";
import type { Solution } from "../../solver/encoding.js";
import type { Clause } from "../language/clause.js";
import type { CtiFinder, InductionProblem, Query } from "./cti-finder.js";
import type { Evidence, Example } from "./evidence.js";
import type { Learner } from "./learn.js";
import { houdini } from "./prune.js";

interface Setting extends InductionProblem {
  readonly evidence: Evidence;
  /** A later one is asked only about a minimised CTI that those before it cannot exclude. */
  readonly learners: readonly Learner[];
  readonly maxCtis: number;
  readonly random: () => number;
}

/** A clause up to this weight may generalise any CTI. A heavier one needs a minimised CTI. */
const LIGHT = 6;
const REVIEW_EVERY = 3;
const CONCEDED_WORK = 300;

export class Strengthening {
  /** The lemmas in use, oldest first, each with the lemma whose CTI it was added to exclude. */
  readonly active = new Map<Clause, Clause | null>();
  /** The finders whose solver left an essential query undecided. */
  readonly undecided = new Set<CtiFinder>();
  private counterexamples = 0;
  private nextReview = 2 * REVIEW_EVERY;

  constructor(
    private readonly setting: Setting,
    /** Clauses that are true of the evidence, to try before any new one. */
    public pool: Clause[],
  ) {}

  /** Adds lemmas. True once they and the invariants are inductive and imply `consequences`. */
  async run(consequences: readonly Obligation[]): Promise<boolean> {
    const { finders, rules } = this.setting;
    for (let at = 0; at < finders.length;) {
      const before = this.counterexamples;
      for (const query of [...rules, ...consequences])
        for (let cti; (cti = await this.find(finders[at], query, []));) {
          if (!(await this.block(finders[at], cti))) return false;
          await this.dropDetours(finders.slice(0, at + 1), consequences);
        }
      at = this.counterexamples === before ? at + 1 : 0;
    }
    return true;
  }

  /**
   * An early lemma may need ever more others, although a later one has made it unnecessary. So now
   * and then this keeps just the largest inductive subset, if that is enough in these instances.
   */
  private async dropDetours(
    finders: CtiFinder[],
    consequences: readonly Obligation[],
  ): Promise<void> {
    if (this.active.size < this.nextReview || finders.some(({ isHard }) => isHard)) return;
    this.nextReview = this.active.size + REVIEW_EVERY;
    const decided = finders.filter((finder) => !this.undecided.has(finder));
    const all = [...this.active.keys()];
    const kept = (await houdini({ ...this.setting, finders: decided }, consequences, all)) ?? all;
    for (const clause of all) if (!kept.includes(clause)) this.active.delete(clause);
    for (const [clause, addedFor] of this.active)
      if (addedFor && !this.active.has(addedFor)) this.active.set(clause, null);
  }

  /** A counterexample, given the lemmas in use and `more`. */
  private async find(finder: CtiFinder, query: Query, more: Clause[]): Promise<Solution | null> {
    const { setting, active, counterexamples } = this;
    setting.control.progress?.(
      `${plural(active.size, "lemma")} after ${plural(counterexamples, "counterexample")}, ${finder.universe.instance.label}`,
    );
    if (this.undecided.has(finder)) return null;
    const result = await finder.find([...setting.invariants, ...active.keys(), ...more], query);
    if (result === "unknown") this.undecided.add(finder);
    else if (result) finder.refuted.add(query);
    return result === "unknown" ? null : result;
  }

  /** Adds lemmas until the last obligation that `first` violates holds, or retracts its lemma. */
  private async block(finder: CtiFinder, first: Solution): Promise<boolean> {
    const { instance } = finder.universe;
    const asked = first.violated[first.violated.length - 1];
    const reason = [...this.active.keys()].find((one) => one === assertionOf(asked)) ?? null;
    let added: Clause[] = [];
    const met: Example[] = [];
    for (let cti: Solution | null = first; cti; cti = await this.find(finder, asked, added)) {
      if (++this.counterexamples > this.setting.maxCtis) return false;
      let clause = await this.generalise({ instance, state: cti.before }, LIGHT, met, added);
      if (!clause) {
        cti = (await (await this.find(finder, asked, added))?.smallest()) ?? cti;
        clause = await this.generalise({ instance, state: cti.before }, Infinity, met, added);
      }
      if (!clause) return reason !== null && this.retract(finder, cti, reason);
      added.push(clause);
    }
    for (const clause of added.slice(0, -1).sort((a, b) => b.weight - a.weight)) {
      const others = added.filter((other) => other !== clause);
      if (!(await this.find(finder, asked, others))) added = others;
    }
    for (const clause of added) this.active.set(clause, reason);
    return true;
  }

  /** A clause that excludes the example. It prefers one that also excludes those `met` before. */
  private async generalise(
    example: Example,
    most: number,
    met: Example[],
    added: readonly Clause[],
  ): Promise<Clause | undefined> {
    const { evidence, learners, control } = this.setting;
    const inUse = new Set([...this.active.keys(), ...added].map(({ key }) => key));
    const isNew = ({ key }: Clause): boolean => !inUse.has(key);
    const known = this.pool.filter(
      (one) => isNew(one) && one.weight <= most && !evidence.holds(one, example),
    );
    const lightest = Math.min(most, ...known.map(({ weight }) => Math.ceil(weight) - 1));
    const isFresh = (one: Clause): boolean =>
      isNew(one) && !known.some(({ key }) => key === one.key);
    let fresh: Clause[] = [];
    const asked = most > LIGHT ? learners : learners.slice(0, 1);
    for (const learner of known.length > 0 && lightest < LIGHT ? [] : asked)
      if (fresh.length === 0)
        fresh = (await learner.against(example, lightest, control)).filter(isFresh);
    met.push(example);
    const costOf = (clause: Clause): number =>
      clause.weight - met.filter((one) => !evidence.holds(clause, one)).length;
    const best = minBy([...known, ...fresh], costOf);
    if (best && fresh.includes(best)) this.pool.push(best);
    return best;
  }

  /** Treats the CTI and the runs from it as reachable. False if they violate an invariant. */
  private async retract({ universe }: CtiFinder, cti: Solution, reason: Clause): Promise<boolean> {
    const { evidence, invariants, random, control } = this.setting;
    const { system } = universe.sample;
    const { instance } = system;
    const budget = { work: CONCEDED_WORK, random };
    const { states } = await runsFrom(system, [cti.after()], budget, control);
    const checker = new ObligationChecker(universe.ir, system);
    if (!states.every((state) => checker.satisfies(invariants, state))) return false;
    const examples = [cti.before, ...states].map((state) => ({ instance, state }));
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
