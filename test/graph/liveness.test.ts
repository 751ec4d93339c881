import fc from "fast-check";
import { expect, test } from "vitest";
import { EdgeList, OUTSIDE } from "../../src/graph/edges.js";
import { findFairRun } from "../../src/graph/liveness/fairness.js";
import { findCycle } from "../../src/graph/liveness/lassos.js";
import { checkRank } from "../../src/graph/liveness/ranks.js";

const SIZE = 5;
const STATES = [...Array(SIZE).keys()];
const edgeLists = fc.array(
  fc.record({
    from: fc.nat(SIZE - 1),
    rule: fc.nat(2),
    to: fc.integer({ min: -1, max: SIZE - 1 }),
  }),
  { maxLength: 14, size: "max" },
);

function graphOf(given) {
  const edges = given.toSorted((a, b) => a.from - b.from);
  const list = new EdgeList();
  for (const state of STATES) {
    for (const { from, rule, to } of edges) if (from === state) list.add(rule, to);
    list.endState();
  }
  return { edges, graph: list.arrays(1) };
}

function reachable(edges, start, within) {
  const seen = new Set([start]);
  for (const state of seen)
    for (const { from, to } of edges) if (from === state && within.includes(to)) seen.add(to);
  return seen;
}

/** Fairness of a run that takes just the edges `taken` and visits just `visited`. */
function isFair(edges, visited, taken, { weak, strong }) {
  const isJust = (unit, enough) => {
    const moves = (edge) => unit.includes(edge.rule) && edge.to !== edge.from;
    return (
      taken.some(moves) || visited[enough]((s) => !edges.some((e) => e.from === s && moves(e)))
    );
  };
  return (
    weak.every((unit) => isJust(unit, "some")) && strong.every((unit) => isJust(unit, "every"))
  );
}

function follow(edges, start, path) {
  return path.reduce((at, edge) => (expect(edges[edge].from).toBe(at), edges[edge].to), start);
}

test("a cycle is found just when there is one, and is a real one", () => {
  fc.assert(
    fc.property(edgeLists, (given) => {
      const { edges, graph } = graphOf(given);
      const lasso = findCycle(graph);
      const closes = ({ from, to }) => to !== OUTSIDE && reachable(edges, to, STATES).has(from);
      expect(lasso !== null).toBe(edges.some(closes));
      if (!lasso) return;
      expect(lasso.loop.length).toBeGreaterThan(0);
      expect(follow(edges, lasso.start, lasso.loop)).toBe(lasso.start);
    }),
    { numRuns: 1000 },
  );
});

const units = fc.array(fc.subarray([0, 1, 2], { maxLength: 2 }), { maxLength: 3 });

test("a fair run is found just when some set of states can be circled fairly", () => {
  fc.assert(
    fc.property(
      edgeLists,
      fc.subarray([1, 2, 3, 4]),
      fc.record({ weak: units, strong: units }),
      (given, more, fair) => {
        const { edges, graph } = graphOf(given);
        const inside = [0, ...more];
        const near = [...reachable(edges, 0, inside)];
        const subsets = near.reduce((all, s) => all.flatMap((set) => [set, [...set, s]]), [[]]);
        const expected = subsets.slice(1).some((set) => {
          const within = edges.filter(({ from, to }) => set.includes(from) && set.includes(to));
          const connected = set.every((s) => reachable(edges, s, set).size === set.length);
          return connected && isFair(edges, set, within, fair);
        });
        const lasso = findFairRun(graph, [0], { inside: (state) => inside.includes(state) }, fair);
        expect(lasso !== null).toBe(expected);
        if (!lasso) return;
        const entry = follow(edges, 0, lasso.stem);
        expect(follow(edges, entry, lasso.loop)).toBe(entry);
        expect([...lasso.stem, ...lasso.loop].every((e) => inside.includes(edges[e].to))).toBe(
          true,
        );
        const taken = lasso.loop.map((edge) => edges[edge]);
        expect(isFair(edges, [entry, ...taken.map(({ to }) => to)], taken, fair)).toBe(true);
      },
    ),
    { numRuns: 3000 },
  );
});

test("a rank is accepted only if no fair run waits for ever", () => {
  const units = fc.array(fc.uniqueArray(fc.nat(2), { minLength: 1 }), { maxLength: 3 });
  const entry = fc.integer({ min: -1, max: 1 });
  const tables = fc.array(fc.tuple(entry, entry), { minLength: SIZE, maxLength: SIZE });
  const goal = (state) => state >= SIZE - 2;
  let accepted = 0;
  fc.assert(
    fc.property(
      edgeLists,
      units,
      units,
      tables,
      fc.boolean(),
      (given, weak, strong, ranks, stable) => {
        const [{ graph }, fair] = [graphOf(given), { weak, strong }];
        const question = { trigger: "start", goal, stable, fair, rank: (state) => ranks[state] };
        if (checkRank(graph, question).fault) return;
        accepted++;
        const unmet = (state) => !goal(state);
        const acceptance = stable ? { inside: () => true, recurring: unmet } : { inside: unmet };
        expect(findFairRun(graph, [0], acceptance, fair)).toBeNull();
      },
    ),
    { numRuns: 3000 },
  );
  expect(accepted).toBeGreaterThan(100);
});
