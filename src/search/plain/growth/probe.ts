/**
 * Guesses why a search has no end, by hill climbing: random walks restart where some quantity in the
 * state last set a record. One that keeps setting records, even from far larger values, is growing.
 */
import { maxBy } from "es-toolkit";
import type { State } from "../../../graph/instance.js";
import type { Successor } from "../../../graph/trace.js";
import { getOrInsert } from "../../../support/maps.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../../support/random.js";
import { realNow } from "../../../support/real-time.js";
import type { Work } from "../../../support/slices.js";
import type { TransitionSystem } from "../transition-system.js";
import { measure, Path, shifted } from "./measures.js";

/** A quantity is tested once it has set this many records. */
const RECORDS = 200;
/** One with this many moves along with it, and is shifted too. */
const MOVING = 10;
/** A walk, and then the whole climb, ends after this many steps with no record. */
const PATIENCE = { walk: 40, climb: 2_000 };
const MAX_STEPS = 30_000;
const MAX_FINDINGS = 3;
/** A bound beyond this is as good as none. */
const MAX_SHIFT = 2 ** 30;
/** The shifts stop growing at a step that takes this long, as its loops may depend on them. */
const SLOW_MS = 50;
/** The bound that is proposed allows this many of the smallest changes. */
const ALLOWED_CHANGES = 5;
const WEIGHT_SPREAD = 8;

type Sign = 1 | -1;

export interface Growth {
  readonly path: Path;
  /** 1 if it grows, and -1 if it falls. */
  readonly sign: Sign;
  /** The rule that set most of its records. */
  readonly rule: string;
  /** A bound to propose. */
  readonly bound: number;
}

/** The records of one quantity in one direction. Amounts are multiplied by `sign`. */
class Trend {
  records = 0;
  /** Set once it is known to have a bound. */
  isBounded = false;
  private least = Infinity;
  private readonly byRule = new Map<string, number>();
  private best: number;

  constructor(
    readonly path: Path,
    readonly sign: Sign,
    private readonly first: number,
    /** The state that holds the record. */
    public holder: State,
  ) {
    this.best = first;
  }

  /** Gives whether the amount is a record. */
  offer(amount: number, { rule, state }: Successor): boolean {
    if (amount <= this.best || this.isBounded) return false;
    this.least = Math.min(this.least, amount - this.best);
    [this.best, this.holder] = [amount, state];
    this.byRule.set(rule, (this.byRule.get(rule) ?? 0) + 1);
    this.records++;
    return true;
  }

  get growth(): Growth {
    const { path, sign } = this;
    const [rule] = maxBy([...this.byRule], ([, count]) => count) ?? [""];
    return { path, sign, rule, bound: sign * (this.first + ALLOWED_CHANGES * this.least) };
  }
}

class Climb {
  private readonly random = seededRandom();
  private readonly trends = new Map<Path, Trend[]>();

  /** The climb keeps within the bounds of `found`, so what only follows those does not grow. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly root: Path,
    private readonly found: readonly Growth[],
  ) {}

  *run(): Work<Growth | null> {
    const { system, random } = this;
    const initial = system.initialStates().filter((state) => system.inConstraint(state));
    if (initial.length === 0) return null;
    this.recordsOf({ rule: "", state: initial[0] });
    let lastRecord = 0;
    for (let steps = 0; steps < Math.min(MAX_STEPS, lastRecord + PATIENCE.climb);) {
      const weights = randomWeights(random, system.instance.rules.length, WEIGHT_SPREAD * random());
      let state = this.restart() ?? anyOf(random, initial);
      for (let idle = 0; idle < PATIENCE.walk && steps++ < MAX_STEPS; idle++) {
        yield;
        const step = this.stepFrom(state, weights);
        if (!step) break;
        for (const trend of this.recordsOf(step)) {
          [idle, lastRecord] = [0, steps];
          if (trend.records < RECORDS) continue;
          if (yield* this.growsFarOut(trend, state, step.rule)) return trend.growth;
          trend.isBounded = true;
        }
        state = step.state;
      }
    }
    return null;
  }

  /** Mostly the holder of a record, and the likelier the more records there were. */
  private restart(): State | undefined {
    const open = [...this.trends.values()].flat().filter((one) => one.records && !one.isBounded);
    if (open.length === 0 || this.random() < 0.2) return undefined;
    const weights = open.map(({ records }) => records);
    return open[weightedOrder(this.random, weights)[0]].holder;
  }

  private stepsBy(rule: string, state: State): Successor[] {
    const { system } = this;
    return system
      .successors(state, system.actionsNamed({ rule }))
      .filter((step) => system.inConstraint(step.state, state));
  }

  private stepFrom(state: State, weights: readonly number[]): Successor | null {
    const isInside = (step: Successor): boolean =>
      this.found.every((one) => this.amountIn(step.state, one) <= one.sign * one.bound);
    for (const index of weightedOrder(this.random, weights)) {
      const steps = this.stepsBy(this.system.instance.rules[index], state).filter(isInside);
      if (steps.length > 0) return anyOf(this.random, steps);
    }
    return null;
  }

  /** The largest amount at a path, times `sign`. */
  private amountIn(state: State, { path, sign }: Pick<Growth, "path" | "sign">): number {
    let most = -Infinity;
    measure(state, this.root, (at, amount) => {
      if (at === path) most = Math.max(most, sign * amount);
    });
    return most;
  }

  /** The trends for which the step sets a record. */
  private recordsOf(step: Successor): Set<Trend> {
    const broken = new Set<Trend>();
    measure(step.state, this.root, (path, amount) => {
      const both = (): Trend[] =>
        ([1, -1] as const).map((sign) => new Trend(path, sign, sign * amount, step.state));
      for (const trend of getOrInsert(this.trends, path, both))
        if (trend.offer(trend.sign * amount, step)) broken.add(trend);
    });
    return broken;
  }

  /** Takes a record's step again, with all moving numbers far further on. A bound then stops it. */
  private *growsFarOut(trend: Trend, before: State, rule: string): Work<boolean> {
    const directionOf = (path: Path): number => {
      const main = maxBy(this.trends.get(path) ?? [], ({ records }) => records);
      return main && main.records >= MOVING ? main.sign : 0;
    };
    for (let shift = 2 ** 8; shift <= MAX_SHIFT; shift *= 4) {
      yield;
      const began = realNow();
      const far = shifted(before, this.root, (path) => shift * directionOf(path));
      const amount = this.amountIn(far, trend);
      try {
        const state = this.system.decode(this.system.idsOf(far));
        if (!this.stepsBy(rule, state).some((step) => this.amountIn(step.state, trend) > amount))
          return false;
      } catch {
        // The shifted state may be one that the model cannot reach, so this shows no bound.
        return true;
      }
      if (realNow() - began > SLOW_MS) break;
    }
    return true;
  }
}

/** Adds to `found` the quantities that seem to grow without end, each apart from those before. */
export function* findGrowth(system: TransitionSystem, found: Growth[]): Work {
  const root = new Path();
  while (found.length < MAX_FINDINGS) {
    const growth = yield* new Climb(system, root, found).run();
    if (!growth) return;
    found.push(growth);
  }
}
