import fc from "fast-check";
import { expect, test } from "vitest";
import { conform } from "../../src/index.js";
import { seededChoice } from "../../src/support/random.js";
import { writeModel } from "../helpers/models.js";

/** Any graph on the numbers, of which the system shows only the half. */
const model = writeModel(`import { defineModel, type Steps } from "stdform";
interface State { x: number; half: number }
interface Params { a: number[][]; b: number[][] }
const at = (x: number): State => ({ x, half: Math.floor(x / 2) });
export default defineModel<State, Params>({
  name: "Graph",
  parameters: { a: [[0]], b: [[0]] },
  *init(): Steps<State> { yield at(0); yield at(1); },
  rules: {
    *a(s, p) { for (const to of p.a[s.x]) yield at(to); },
    *b(s, p) { for (const to of p.b[s.x]) yield at(to); },
  },
});`);

const SIZE = 8;
const targets = fc.uniqueArray(fc.nat(SIZE - 1), { maxLength: 2 });
const table = fc.array(targets, { minLength: SIZE, maxLength: SIZE });
const graphs = fc.record({ a: table, b: table }).filter(({ a }) => a[0].length > 0);
const holds = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 1, numRuns: 60 });

/** The distance of each reachable state. */
function depthsOf({ a, b }) {
  const depths = new Map([0, 1].map((x) => [x, 0]));
  for (const [x, depth] of depths)
    for (const to of [...a[x], ...b[x]]) if (!depths.has(to)) depths.set(to, depth + 1);
  return depths;
}

const transitionsOf = (graph) =>
  [...depthsOf(graph).keys()].flatMap((x) =>
    ["a", "b"].flatMap((rule) => graph[rule][x].map((to) => `${x} ${rule} ${to}`)),
  );

/** A system that throws if it is asked for a step that it lacks, and goes astray on `faulty`. */
async function drive(graph, steered, faulty = null) {
  const choose = seededChoice(1);
  const taken = new Set();
  const step = (rule) => (system, choices) => {
    const options = graph[rule][system.x];
    const to = steered[rule] ? choices.to : options[choose(options.length)];
    if (!options.includes(to)) throw new Error("no such step");
    const transition = `${system.x} ${rule} ${to}`;
    taken.add(transition);
    system.x = transition === faulty ? 99 : to;
  };
  const result = await conform(model, {
    parameters: graph,
    start: (state) => ({ x: steered.start ? state.x : choose(2) }),
    rules: { a: step("a"), b: step("b") },
    observe: ({ x }) => ({ half: x >> 1 }),
  });
  return { ...result, taken };
}

const ALL = { start: true, a: true, b: true };

test("a faithful system never diverges, and gets credit only for what it took", () => {
  const steering = fc.record({ start: fc.boolean(), a: fc.boolean(), b: fc.boolean() });
  return holds(graphs, steering, async (graph, steered) => {
    const { divergence, coverage, untaken, taken } = await drive(graph, steered);
    expect(divergence).toBeNull();
    const all = transitionsOf(graph);
    const left = untaken.map(({ before, rule, after }) => `${before.x} ${rule} ${after.x}`);
    expect(coverage).toEqual({ taken: all.length - left.length, of: all.length });
    expect(all.filter((one) => !left.includes(one) && !taken.has(one))).toEqual([]);
  });
});

test("a steered system takes every transition", () =>
  holds(graphs, async (graph) => {
    const { coverage, taken } = await drive(graph, ALL);
    expect([coverage.taken, taken.size]).toEqual([coverage.of, coverage.of]);
  }));

test("a fault in any transition is shown by a shortest run", () =>
  holds(graphs, fc.nat(), async (graph, index) => {
    const all = transitionsOf(graph);
    const faulty = all[index % all.length];
    const { divergence } = await drive(graph, ALL, faulty);
    expect(divergence.trace).toHaveLength(depthsOf(graph).get(parseInt(faulty)) + 2);
  }));
