/** What a rank must do for a property, and a `pending` that narrows down where it must. */
import type { Expr } from "../../../compiler/ir/expr.js";
import { narrowest } from "../../liveness/narrowest.js";
import { enabledAt, type RankProblem } from "./descent.js";
import type { Point, Scenes, Step } from "./scenes.js";
import type { Measure } from "./measures.js";

type PointTest = (point: Point) => boolean;

export interface PendingChoice {
  /** Null for the default: the trigger if that lasts, and else true. */
  readonly pending: Expr | null;
  readonly problem: RankProblem;
}

const movesOf = (points: readonly Point[]): Step[] =>
  points.flatMap(({ steps }) => (steps ?? []).filter(({ from, to }) => from !== to));

/** The problems to try, easiest to state first. One in which a run can just stop is left out. */
export function* pendingChoices(
  graphs: Scenes,
  tests: readonly Measure[],
): Generator<PendingChoice> {
  const { property, points } = graphs;
  if (property.form === "progress") {
    const steps = points.flatMap((point) => point.steps ?? []);
    return yield {
      pending: null,
      problem: { steps, mustLower: () => true, waiting: [], excuses: false },
    };
  }
  const { trigger, stable, fairness } = property;
  const isGoal = graphs.test(property.goal);
  const unmet = points.filter((point) => !isGoal(point));
  const leavesGoal = ({ from, to }: Step): boolean => isGoal(from) && !isGoal(to);
  const settles = stable && movesOf(points).some(leavesGoal);
  function* choice(pending: Expr | null, waiting: readonly Point[]): Generator<PendingChoice> {
    if (waiting.some((point) => point.steps && enabledAt(point).length === 0)) return;
    const steps = settles ? movesOf(points) : movesOf(waiting).filter(({ to }) => !isGoal(to));
    const excuses = !settles && fairness.strong.length > 0;
    yield { pending, problem: { steps, mustLower: leavesGoal, waiting, excuses } };
  }
  if (settles || trigger === "anywhere") return yield* choice(null, unmet);
  const isStart: PointTest = trigger === "start" ? (one) => one.isInitial : graphs.test(trigger);
  const starts = unmet.filter(isStart);
  if (trigger !== "start" && movesOf(starts).every(({ to }) => isGoal(to) || isStart(to)))
    return yield* choice(null, starts);
  yield* choice(null, unmet);
  const pending = narrowest(tests, {
    unmet,
    starts,
    successors: (point) => movesOf([point]).map(({ to }) => to),
    testOf(expr) {
      const column = graphs.column(expr);
      return (point) => column(point) === 1;
    },
  });
  if (pending)
    yield* choice(
      pending,
      unmet.filter((point) => graphs.column(pending)(point) === 1),
    );
}
