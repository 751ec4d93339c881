/**
 * The proof rule for ranks on the sampled graphs, one entry at a time: which steps the entries so
 * far leave level, and whether fairness rules out taking only those for ever.
 */
import { groupBy } from "es-toolkit";
import { getOrInsert } from "../../../support/maps.js";
import type { FairUnit, Point, Step } from "./scenes.js";

export type Valuation = (point: Point) => number;

/** What a rank must do. */
export interface RankProblem {
  /** The steps that may not raise it. */
  readonly steps: readonly Step[];
  /** Whether a step must lower it. */
  readonly mustLower: (step: Step) => boolean;
  /** The points where a fair step must help. */
  readonly waiting: readonly Point[];
  /** Whether strong fairness may excuse a step that raises it. */
  readonly excuses: boolean;
}

const enables = (point: Point, { actions }: FairUnit): boolean =>
  (point.steps ?? []).some(({ to, action }) => to !== point && actions.has(action));

export const enabledAt = (point: Point): FairUnit[] =>
  point.scene.units.filter((unit) => enables(point, unit));

export class Descent {
  /** The steps that the next entry may not raise: those that are level and not excused. */
  readonly open: readonly Step[];
  private readonly excused: ReadonlySet<Point>;

  private constructor(
    private readonly problem: RankProblem,
    private readonly entries: readonly Valuation[],
    /** The steps that change no entry. */
    private readonly level: readonly Step[],
    excused: ReadonlySet<Point>,
  ) {
    this.excused = problem.excuses ? new Set([...excused, ...this.newlyExcused()]) : excused;
    this.open = level.filter(({ from }) => !this.excused.has(from));
  }

  static of(problem: RankProblem): Descent {
    return new Descent(problem, [], problem.steps, new Set());
  }

  /** With one more entry, which is never negative; null if an open step raises that. */
  with(entry: Valuation): Descent | null {
    if (!this.open.every(({ from, to }) => entry(to) <= entry(from))) return null;
    const level = this.level.filter(({ from, to }) => entry(to) === entry(from));
    return new Descent(this.problem, [...this.entries, entry], level, this.excused);
  }

  /**
   * Whether the rank is complete. With `isPlain`, each helper must be active wherever it is enabled
   * and lowers the rank; otherwise its condition may be any set of points.
   */
  isComplete(isPlain: boolean): boolean {
    if (this.open.some(this.problem.mustLower)) return false;
    const stepsFrom = groupBy(this.open, ({ from }) => from.id) as Partial<Record<number, Step[]>>;
    const lowers = (point: Point, { actions }: FairUnit): boolean =>
      !stepsFrom[point.id]?.some(({ action }) => actions.has(action));
    // At the border of the sample, anything may be enabled.
    const left = new Map(
      this.problem.waiting
        .filter((point) => point.steps && !this.excused.has(point))
        .map((point) => [point, enabledAt(point).filter((unit) => lowers(point, unit))]),
    );
    if ([...left.values()].some((units) => units.length === 0)) return false;
    const families = new Set([...left.values()].flatMap((all) => all.map((one) => one.family)));
    /** The points where the family can be in charge, as a greatest fixed point. */
    const helpedBy = (family: number): Point[] => {
      const active = new Map(
        Array.from(left, ([point, all]) => [point, all.filter((one) => one.family === family)]),
      );
      const lasts = (point: Point, unit: FairUnit): boolean =>
        (stepsFrom[point.id] ?? []).every(({ to }) => active.get(to)?.includes(unit) ?? true);
      for (let hasShrunk = true; hasShrunk;) {
        hasShrunk = false;
        for (const [point, units] of active) {
          if (units.every((unit) => lasts(point, unit))) continue;
          if (isPlain) return [];
          hasShrunk = true;
          active.set(
            point,
            units.filter((unit) => lasts(point, unit)),
          );
        }
      }
      return [...active].flatMap(([point, units]) => (units.length > 0 ? [point] : []));
    };
    for (let before = Infinity; left.size > 0 && left.size < before;) {
      before = left.size;
      for (const family of families) for (const point of helpedBy(family)) left.delete(point);
    }
    return left.size === 0;
  }

  /** Where a strongly fair unit is enabled that has no level step at this value of the rank. */
  private newlyExcused(): Point[] {
    const classOf = (point: Point): string =>
      `${point.scene.id} ${this.entries.map((entry) => entry(point))}`;
    const idle = new Map<string, Set<number>>();
    for (const { from, action } of this.level)
      getOrInsert(idle, classOf(from), () => new Set()).add(action);
    return this.problem.waiting.filter((point) => {
      const actions = idle.get(classOf(point));
      const helps = (unit: FairUnit): boolean =>
        ![...unit.actions].some((one) => actions?.has(one));
      return point.scene.units.some((unit) => unit.isStrong && helps(unit) && enables(point, unit));
    });
  }
}
