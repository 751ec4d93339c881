/**
 * The proof rule for ranks on the sampled graphs, one entry at a time: which steps the entries so
 * far leave level, and whether fairness rules out taking only those for ever.
 */
import { groupBy } from "es-toolkit";
import { EdgeList, OUTSIDE } from "../../../graph/edges.js";
import { components } from "../../../graph/liveness/components.js";
import { getOrInsert } from "../../../support/maps.js";
import type { Point, SceneHelper, Step } from "./scenes.js";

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

/** For each point that needs a helper, those that are enabled there and have no level step. */
type Choices = ReadonlyMap<Point, readonly SceneHelper[]>;
type Successors = (point: Point) => readonly Point[];

export const enabledAt = (point: Point): SceneHelper[] =>
  point.scene.helpers.filter((helper) => helper.isEnabled(point));

/** Whether one helper serves all over each strongly connected component of the level steps. */
function hasHelpers(choices: Choices, successors: Successors): boolean {
  const numbers = new Map(Array.from(choices.keys(), (point, i) => [point, i]));
  const edges = new EdgeList();
  for (const point of choices.keys()) {
    for (const next of successors(point)) edges.add(0, numbers.get(next) ?? OUTSIDE);
    edges.endState();
  }
  const lists = [...choices.values()];
  let isHelped = true;
  components(
    edges.arrays(0),
    () => true,
    (members) => {
      isHelped &&= lists[members[0]].some((one) => members.every((i) => lists[i].includes(one)));
    },
  );
  return isHelped;
}

/** Whether the families have an order in which each, once it can help, can until an earlier one does. */
function hasPlainHelpers(choices: Choices, successors: Successors): boolean {
  const left = new Map(choices);
  const families = new Set([...left.values()].flatMap((all) => all.map((one) => one.family)));
  const lasts = (point: Point, helper: SceneHelper): boolean =>
    successors(point).every((next) => left.get(next)?.includes(helper) ?? true);
  for (let before = Infinity; left.size > 0 && left.size < before;) {
    before = left.size;
    for (const family of families) {
      const active = [...left].flatMap(([point, all]) =>
        all.filter((one) => one.family === family).map((one) => [point, one] as const),
      );
      if (active.every(([point, one]) => lasts(point, one)))
        for (const [point] of active) left.delete(point);
    }
  }
  return left.size === 0;
}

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
    const lowers = (point: Point, { actions }: SceneHelper): boolean =>
      !stepsFrom[point.id]?.some(({ action }) => actions.has(action));
    // At the border of the sample, anything may be enabled.
    const left = new Map(
      this.problem.waiting
        .filter((point) => point.steps && !this.excused.has(point))
        .map((point) => [point, enabledAt(point).filter((unit) => lowers(point, unit))]),
    );
    if ([...left.values()].some((units) => units.length === 0)) return false;
    const successors = (point: Point): Point[] => (stepsFrom[point.id] ?? []).map(({ to }) => to);
    return (isPlain ? hasPlainHelpers : hasHelpers)(left, successors);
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
      const helps = (unit: SceneHelper): boolean =>
        ![...unit.actions].some((one) => actions?.has(one));
      return point.scene.helpers.some((one) => one.isStrong && helps(one) && one.isEnabled(point));
    });
  }
}
