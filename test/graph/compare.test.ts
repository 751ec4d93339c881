import { expect, test } from "vitest";
import { compareGraphs } from "../../src/graph/compare/compare.js";
import { buildGraph } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { counterModel } from "../helpers/models.js";

const graphOf = (rules) => {
  const model = loadModel(counterModel(rules));
  return buildGraph(model, resolveInstance(model));
};
const graph = await graphOf({ Up: "x < 2 ? [x + 1] : []", Reset: "x === 2 ? [0] : []" });

/** Edges such as "0 Up 1" come first, and then the states that they name. */
function compareWith(edges, { initial = [0], xs = [0, 1, 2], against = graph } = {}) {
  return compareGraphs(against, async (sink) => {
    for (const [from, rule, to] of edges.map((edge) => edge.split(" ")))
      sink.edge(BigInt(from) << 40n, rule, BigInt(to) << 40n);
    xs.forEach((x, key) => sink.state(BigInt(key) << 40n, { x }, initial.includes(key)));
  });
}
const SAME = ["0 Up 1", "1 Up 2", "2 Reset 0"];

test("equal graphs have no difference, in any order and with repeats", async () => {
  expect(await compareWith([...SAME, ...SAME].reverse())).toEqual({
    states: 3,
    transitions: 3,
    otherStates: 3,
    otherTransitions: 3,
    differences: [],
  });
});

test.each([
  ["a missing edge", SAME.slice(0, 2), {}, { onlyIn: "explorer", rule: "Reset", state: { x: 0 } }],
  ["an extra loop", [...SAME, "1 Up 1"], {}, { onlyIn: "other", rule: "Up", state: { x: 1 } }],
  ["an unknown rule", [...SAME, "0 Hop 1"], {}, { onlyIn: "other", rule: "Hop" }],
  ["another label", ["0 Up 1", "1 Reset 2", "2 Up 0"], {}, { rule: "Up", otherRule: "Reset" }],
  ["another value", SAME, { xs: [0, 1, 7] }, { fields: [{ field: "x", explorer: 2, other: 7 }] }],
  [
    "a further initial state",
    SAME,
    { initial: [0, 1] },
    { kind: "initial-state", onlyIn: "other" },
  ],
  ["no initial state", SAME, { initial: [] }, { kind: "initial-state", onlyIn: "explorer" }],
  ["an unreached state", SAME, { xs: [0, 1, 2, 9] }, { kind: "state", state: { x: 9 } }],
  ["one state under two keys", SAME, { xs: [0, 1, 2, 2] }, { kind: "state", onlyIn: "other" }],
  ["an empty graph", [], { xs: [] }, { kind: "initial-state", onlyIn: "explorer" }],
])("finds %s", async (_, edges, options, difference) => {
  expect((await compareWith(edges, options)).differences[0]).toMatchObject(difference);
});

test("a difference comes with the shortest path to it", async () => {
  const [{ path }] = (await compareWith(SAME.slice(0, 2))).differences;
  expect(path.map(({ rule, state }) => `${rule} ${state.x}`)).toEqual(["null 0", "Up 1", "Up 2"]);
});

test("a graph that was cut short gets no verdict", async () => {
  await expect(compareWith([...SAME, "2 Up 3"])).rejects.toThrow("incomplete");
});

test("finds the one missing edge among a state's many", async () => {
  const xs = [...Array(200).keys()];
  const against = await graphOf({ Fan: `x === 0 ? [${xs}] : []` });
  const edges = xs.filter((x) => x !== 150).map((x) => `0 Fan ${x}`);
  const { differences } = await compareWith(edges, { xs, against });
  expect(differences).toMatchObject([{ onlyIn: "explorer", state: { x: 150 } }]);
});
