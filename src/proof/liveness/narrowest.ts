/** Finds a `pending`: a condition that holds wherever a run waits, and in few other states. */
import { sortBy, sumBy, uniqBy } from "es-toolkit";
import { junction } from "../../compiler/ir/build.js";
import type { Expr } from "../../compiler/ir/expr.js";
import { spread } from "../sampling/spread.js";

/** A condition on a state. Of two that are equally narrow, the lighter is chosen. */
export interface WeightedTest {
  readonly expr: Expr;
  readonly weight: number;
}

/** Sampled states, of any type `P`, as one property sees them. */
export interface WaitingSample<P> {
  /** The states outside the goal. */
  readonly unmet: readonly P[];
  /** Those of them where a run begins to wait. */
  readonly starts: readonly P[];
  readonly successors: (point: P) => readonly P[];
  readonly testOf: (expr: Expr) => (point: P) => boolean;
}

const MAX_CONJUNCTS = 3;
/** The tests that may stand in a disjunction of two, and of three. */
const [IN_PAIRS, IN_TRIPLES] = [80, 20];

function* disjunctions(tests: readonly WeightedTest[]): Generator<WeightedTest[]> {
  for (const test of tests) yield [test];
  for (const [i, a] of tests.slice(0, IN_PAIRS).entries())
    for (const [j, b] of tests.slice(0, i).entries()) {
      yield [b, a];
      if (i < IN_TRIPLES) for (const c of tests.slice(0, j)) yield [c, b, a];
    }
}

/**
 * A short conjunction of clauses over `tests`, which holds in each start and which no sampled step
 * ends before the goal. Null if no clause rules out a state.
 */
export function narrowest<P>(
  tests: readonly WeightedTest[],
  sample: WaitingSample<P>,
): Expr | null {
  const { unmet, starts, successors } = sample;
  const isUnmet = new Set(unmet);
  const reached = new Set(starts);
  for (const point of reached)
    for (const to of successors(point)) if (isUnmet.has(to)) reached.add(to);
  const waiting = [...spread([...reached], 100), ...reached];
  const moves = unmet
    .flatMap((from) => successors(from).map((to) => ({ from, to })))
    .filter(({ to }) => isUnmet.has(to));
  const testOf = (clause: readonly WeightedTest[]): ((point: P) => boolean) => {
    const parts = clause.map(({ expr }) => sample.testOf(expr));
    return (point) => parts.some((holds) => holds(point));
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
