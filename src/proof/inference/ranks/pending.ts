/** What a rank must do for a property, and a `pending` that narrows down where it must. */
import { sortBy, sumBy, uniqBy } from "es-toolkit";
import { junction } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { enabledAt, type RankProblem } from "./descent.js";
import { type Point, type Scenes, spread, type Step } from "./scenes.js";
import type { Measure } from "./measures.js";

type PointTest = (point: Point) => boolean;

export interface PendingChoice {
  /** Null for the default: the trigger if that lasts, and else true. */
  readonly pending: Expr | null;
  readonly problem: RankProblem;
}

const MAX_CONJUNCTS = 3;
/** The tests that may stand in a disjunction of two, and of three. */
const [IN_PAIRS, IN_TRIPLES] = [80, 20];

const movesOf = (points: readonly Point[]): Step[] =>
  points.flatMap(({ steps }) => (steps ?? []).filter(({ from, to }) => from !== to));

function* disjunctions(tests: readonly Measure[]): Generator<Measure[]> {
  for (const test of tests) yield [test];
  for (const [i, a] of tests.slice(0, IN_PAIRS).entries())
    for (const [j, b] of tests.slice(0, i).entries()) {
      yield [b, a];
      if (i < IN_TRIPLES) for (const c of tests.slice(0, j)) yield [c, b, a];
    }
}

/** A short conjunction of clauses that holds from each start until the goal, and in few other points. */
function narrowest(
  graphs: Scenes,
  tests: readonly Measure[],
  unmet: readonly Point[],
  starts: readonly Point[],
): Expr | null {
  const isUnmet = new Set(unmet);
  const reached = new Set(starts);
  for (const point of reached)
    for (const { to } of point.steps ?? []) if (isUnmet.has(to)) reached.add(to);
  const waiting = [...spread([...reached], 100), ...reached];
  const moves = movesOf(unmet).filter(({ to }) => isUnmet.has(to));
  const testOf = (clause: readonly Measure[]): PointTest => {
    const columns = clause.map(({ expr }) => graphs.column(expr));
    return (point) => columns.some((holds) => holds(point) === 1);
  };
  const probes = spread(unmet, 300);
  const distinct = uniqBy(tests, (test) => probes.map(testOf([test])).join());
  let others = spread(
    unmet.filter((point) => !reached.has(point)),
    300,
  );
  const candidates = [...disjunctions(distinct)]
    .map((clause) => ({ clause, holds: testOf(clause) }))
    .filter(({ holds }) => !others.every(holds) && waiting.slice(0, 100).every(holds));
  const chosen: Expr[] = [];
  let inside = moves;
  while (chosen.length < MAX_CONJUNCTS && others.length > 0) {
    const best = sortBy(
      candidates.filter(({ holds }) => !others.every(holds)),
      [
        ({ holds }) => others.filter(holds).length,
        ({ clause }) => sumBy(clause, (one) => one.weight),
      ],
    ).find(
      ({ holds }) =>
        waiting.every(holds) && inside.every(({ from, to }) => !holds(from) || holds(to)),
    );
    if (!best) break;
    chosen.push(
      junction(
        "or",
        best.clause.map(({ expr }) => expr),
      ),
    );
    others = others.filter(best.holds);
    inside = inside.filter(({ from }) => best.holds(from));
  }
  return chosen.length > 0 ? junction("and", chosen) : null;
}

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
  const pending = narrowest(graphs, tests, unmet, starts);
  if (pending)
    yield* choice(
      pending,
      unmet.filter((point) => graphs.column(pending)(point) === 1),
    );
}
