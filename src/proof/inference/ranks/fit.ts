/**
 * Fits a lexicographic rank greedily, as in "Multi-dimensional Rankings, Program Termination, and
 * Complexity Bounds of Flowchart Programs": each entry is raised by no step that is left, and lowers
 * some of them. The simplest entry is taken, and in the end those that are not needed are dropped.
 * If that gives a long rank, it is fitted again with the entries that lower most.
 */
import { compact, groupBy, maxBy, minBy, sortBy, sumBy, uniqBy } from "es-toolkit";
import { type RunControl, yieldToEventLoop } from "../../../support/control.js";
import { Descent, type RankProblem, type Valuation } from "./descent.js";
import { spread } from "../../sampling/spread.js";
import type { Scenes, Step } from "./scenes.js";
import type { Measure, RankLanguage } from "./measures.js";
import { LinearProgram } from "./simplex.js";

/** A sum of measures with positive coefficients. With a `guard`, it is 0 where that is false. */
export interface Entry {
  readonly terms: readonly (readonly [coefficient: number, measure: Measure])[];
  readonly guard?: Measure;
}

/** A measure up to this weight is taken alone before any sum is tried. */
const LIGHT = 3.25;
/** The limit on a measure that is taken for the many steps that it lowers. */
const HEAVY = 5;
/** Weights that differ by no more than this are alike. */
const ALIKE = 0.25;
/** A rank with more entries than this may have some that fit only by accident. */
const SHORT = 3;
const MAX_ENTRIES = 24;
/** The limits on a sum: the measures that it may choose from, its terms and its coefficients. */
const [MAX_COLUMNS, MAX_TERMS, MAX_COEFFICIENT] = [150, 5, 12];
const MAX_CONSTRAINTS = 120;
const MAX_GUARDS = 12;
/** The steps on which a measure is first tried. */
const PROBES = 150;

const weightOf = ({ terms, guard }: Entry): number =>
  sumBy(terms, ([coefficient, { weight }]) => weight + (coefficient - 1) / 8) +
  (guard?.weight ?? 0);

/** The smallest whole multiple of the numbers; null if that is too large. */
function inWholeNumbers(numbers: readonly number[]): number[] | null {
  const least = Math.min(...numbers.filter((one) => one > 0));
  for (let factor = 1; factor <= MAX_COEFFICIENT; factor++) {
    const scaled = numbers.map((one) => (one * factor) / least);
    if (scaled.every((one) => Math.abs(one - Math.round(one)) < 1e-6))
      return scaled.map(Math.round);
  }
  return null;
}

export class RankFitter {
  constructor(
    private readonly graphs: Scenes,
    private readonly language: RankLanguage,
    private readonly problem: RankProblem,
    private readonly control: RunControl,
  ) {}

  /** A rank that satisfies the rule on the sampled graphs; null if none is found. */
  async fit(): Promise<Entry[] | null> {
    const simplest = await this.fitWith((steps) => this.nextEntry(steps));
    if (!simplest || simplest.length <= SHORT) return simplest;
    const widest = await this.fitWith((steps) => this.widestEntry(steps));
    return widest && sumBy(widest, weightOf) < sumBy(simplest, weightOf) ? widest : simplest;
  }

  private async fitWith(
    choose: (steps: readonly Step[]) => Promise<Entry | undefined>,
  ): Promise<Entry[] | null> {
    const entries: Entry[] = [];
    let descent = Descent.of(this.problem);
    while (!descent.isComplete(true) && entries.length < MAX_ENTRIES) {
      const entry = await choose(descent.open);
      const next = entry && descent.with(this.valuationOf(entry));
      if (!next) break;
      entries.push(entry);
      descent = next;
    }
    const isPlain = descent.isComplete(true);
    return isPlain || descent.isComplete(false) ? this.pruned(entries, isPlain) : null;
  }

  private async pruned(entries: readonly Entry[], isPlain: boolean): Promise<Entry[]> {
    const start = Descent.of(this.problem);
    let kept = [...entries];
    for (let before = Infinity; kept.length < before;) {
      before = kept.length;
      for (const entry of sortBy(kept, [weightOf]).reverse()) {
        await yieldToEventLoop(this.control);
        const rest = kept.filter((other) => other !== entry);
        const descent = rest.reduce<Descent | null>(
          (sofar, one) => sofar && sofar.with(this.valuationOf(one)),
          start,
        );
        if (descent?.isComplete(isPlain)) kept = rest;
      }
    }
    return kept;
  }

  private valuationOf({ terms, guard }: Entry): Valuation {
    const columns = terms.map(([, { expr }]) => this.graphs.column(expr));
    const holds = guard && this.graphs.column(guard.expr);
    return (point) =>
      holds?.(point) === 0 ? 0 : columns.reduce((sum, of, i) => sum + terms[i][0] * of(point), 0);
  }

  private async nextEntry(steps: readonly Step[]): Promise<Entry | undefined> {
    const { mustLower } = this.problem;
    const isFair = ({ from, action }: Step): boolean =>
      from.scene.helpers.some(({ actions }) => actions.has(action));
    // To lower a step that is not fair helps only by making room for later entries.
    const light =
      (await this.single(steps, LIGHT + 1, (step) => isFair(step) || mustLower(step))) ??
      (await this.single(steps, LIGHT));
    if (light || steps.length === 0) return light;
    const phases = this.phasesOf(steps);
    let best = await this.sum(steps);
    const consider = (entry: Entry | undefined, guard?: Measure): void => {
      if (entry) best = minBy([...(best ? [best] : []), { ...entry, guard }], weightOf);
    };
    const room = (): number => (best ? weightOf(best) : Infinity);
    for (const [guard, within] of phases)
      consider(await this.single(within, Math.min(room() - guard.weight, LIGHT + 1.5)), guard);
    consider(await this.single(steps, room()));
    for (const [guard, within] of phases) if (!best) consider(await this.sum(within), guard);
    return best;
  }

  /** The entry that lowers most steps for its weight: the simplest one, a sum, or a heavier measure. */
  private async widestEntry(steps: readonly Step[]): Promise<Entry | undefined> {
    if (steps.length === 0) return undefined;
    const found = [
      await this.nextEntry(steps),
      await this.single(steps, HEAVY, undefined, Infinity),
      await this.sum(steps),
    ];
    return maxBy(compact(found), (entry) => {
      const value = this.valuationOf(entry);
      return steps.filter(({ from, to }) => value(to) < value(from)).length / weightOf(entry);
    });
  }

  /** The tests that no step changes, each with the steps at which it holds. */
  private phasesOf(steps: readonly Step[]): (readonly [Measure, Step[]])[] {
    const probes = spread(steps, PROBES);
    const found = new Map<string, readonly [Measure, Step[]]>();
    for (const test of this.language.tests) {
      const holds = this.graphs.column(test.expr);
      const keeps = ({ from, to }: Step): boolean => holds(from) === holds(to);
      const pattern = probes.map(({ from }) => holds(from)).join("");
      const isNew = pattern.includes("0") && pattern.includes("1") && !found.has(pattern);
      if (isNew && probes.every(keeps) && steps.every(keeps))
        found.set(pattern, [test, steps.filter(({ from }) => holds(from) === 1)]);
      if (found.size >= MAX_GUARDS) break;
    }
    return [...found.values()];
  }

  /** The lightest measure that will do alone. Among those of like weight, the one that lowers most steps that count. */
  private async single(
    steps: readonly Step[],
    most: number,
    counts: (step: Step) => boolean = () => true,
    alike = ALIKE,
  ): Promise<Entry | undefined> {
    const probes = this.probesOf(steps);
    const targets = steps.filter(counts);
    const likely = this.probesOf(targets);
    let best: { measure: Measure; lowered: number } | undefined;
    let limit = most;
    for (const [i, measure] of this.language.measures.entries()) {
      if (measure.weight > limit) break;
      if (i % 50 === 0) await yieldToEventLoop(this.control);
      const value = this.graphs.column(measure.expr);
      const lowers = ({ from, to }: Step): boolean => value(to) < value(from);
      const raises = (step: Step): boolean => !(value(step.to) <= value(step.from));
      if (probes.some(raises) || !likely.some(lowers)) continue;
      const refuter = steps.find(raises);
      if (refuter) probes.unshift(refuter);
      const lowered = refuter ? 0 : targets.filter(lowers).length;
      if (lowered > (best?.lowered ?? 0)) best = { measure, lowered };
      if (best) limit = Math.min(limit, best.measure.weight + alike);
    }
    return best && { terms: [[1, best.measure]] };
  }

  /** A few steps of each rule. */
  private probesOf(steps: readonly Step[], count = PROBES): Step[] {
    const byRule = Object.values(groupBy(steps, ({ rule }) => rule));
    return byRule.flatMap((own) => spread(own, Math.max(2, Math.ceil(count / byRule.length))));
  }

  /** The lightest of the sums that each lower one of a few steps. */
  private async sum(steps: readonly Step[]): Promise<Entry | undefined> {
    const probes = this.probesOf(steps);
    const changeOf = ({ expr }: Measure, { from, to }: Step): number =>
      this.graphs.column(expr)(from) - this.graphs.column(expr)(to);
    const patterns = this.language.measures
      .slice(0, 4 * MAX_COLUMNS)
      .map((measure) => ({ measure, changes: probes.map((step) => changeOf(measure, step)) }))
      .filter(({ changes }) => changes.some((one) => one !== 0) && !changes.some(Number.isNaN));
    const columns = uniqBy(patterns, ({ changes }) => changes.join())
      .slice(0, MAX_COLUMNS)
      .map(({ measure }) => measure);
    const rowOf = (step: Step): number[] => columns.map((one) => changeOf(one, step) || 0);
    const constraints: number[][] = [];
    const lowering = (target: Step): Entry | undefined => {
      const program = new LinearProgram(columns.map(({ weight }) => weight));
      program.require(rowOf(target), 1);
      for (const row of constraints) program.require(row, 0);
      for (let added = 0; added < MAX_CONSTRAINTS; added++) {
        const solution = program.solve();
        if (!solution) return undefined;
        const used = columns.flatMap((one, i) =>
          solution[i] > 0 ? [[solution[i], one] as const] : [],
        );
        const value = this.valuationOf({ terms: used });
        const raises = ({ from, to }: Step): boolean => !(value(to) <= value(from) + 1e-7);
        const refuter = probes.find(raises) ?? steps.find(raises);
        if (!refuter) {
          const whole = inWholeNumbers(used.map(([coefficient]) => coefficient));
          if (!whole || used.length > MAX_TERMS) return undefined;
          return { terms: used.map(([, measure], i) => [whole[i], measure]) };
        }
        constraints.push(rowOf(refuter));
        program.require(constraints[constraints.length - 1], 0);
      }
      return undefined;
    };
    const found: Entry[] = [];
    for (const target of this.probesOf(steps, 12)) {
      await yieldToEventLoop(this.control);
      const entry = lowering(target);
      if (entry) found.push(entry);
    }
    return minBy(found, weightOf);
  }
}
