import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { buildGraph, search } from "../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { example, writeModel } from "../../helpers/models.js";

const modelOf = (rules, before = "", rest = "") =>
  loadModel(
    writeModel(`import { defineModel, eachOf, range } from "stdform";
${before}
export default defineModel({
  name: "M",
  *init() { yield { x: 0 }; },
  rules: { ${rules} },
  ${rest}
});`),
  );

/** The values of x that the search reaches. */
async function reached(model) {
  const graph = await buildGraph(model, resolveInstance(model));
  return Array.from({ length: graph.states }, (_, i) => graph.state(i).x);
}

const STEP = "if (s.x < 2) yield { ...s, x: s.x + 1 };";

describe("a rule takes its steps", () => {
  test.each([
    ["as a declaration", "step", `function* step(s) { ${STEP} }`],
    ["as a method", `*step(s) { ${STEP} }`],
    ["as an expression", `step: function* (s) { ${STEP} }`],
    ["as a constant", "step", `const step = function* (s) { ${STEP} };`],
    ["as an exported constant", "step", `export const step = function* (s) { ${STEP} };`],
    ["as an exported declaration", "step", `export function* step(s) { ${STEP} }`],
    ["in eachOf", `step: eachOf(() => range(1, 1), function* (s, _) { ${STEP} })`],
    [
      "with what it closes over",
      "step: by(1)",
      "const by = (d) => function* (s) { if (s.x < 2) yield { x: s.x + d }; };",
    ],
    ["with yield*", "*step(s) { yield* next(s); }", `function* next(s) { ${STEP} }`],
    ["with a return", "*step(s) { if (s.x > 1) return; yield { x: s.x + 1 }; }"],
    [
      "if it changes what it has yielded",
      "*step() { const t = { x: 1 }; yield t; t.x = 2; yield t; }",
    ],
    [
      "of the last declaration of its name",
      "step",
      `function* step(s) { yield { x: 7 }; } function* step(s) { ${STEP} }`,
    ],
    ["of the last method of its name", `*step(s) { yield { x: 7 }; }, *step(s) { ${STEP} }`],
    ["if it could catch an error of the search", `*step(s) { try { ${STEP} } catch {} }`],
    ["if it takes what yield gives", "*step(s) { if (s.x < 2) void (yield { x: s.x + 1 }); }"],
    ["if a yield stands in a yield", "*step(s) { yield (yield { x: 1 }) ?? { x: 2 }; }"],
    ["if it has one inside", `*step(s) { yield* (function* () { ${STEP} })(); }`],
    [
      "if it calls itself",
      "step: function* again(s) { if (s.x < 2) { yield { x: s.x + 1 }; yield* again({ x: s.x + 1 }); } }",
    ],
    [
      "if a spread replaces a method",
      "*step() { yield { x: 7 }; }, ...others",
      `const others = { *step(s) { try { ${STEP} } finally {} } };`,
    ],
    [
      "if a later declaration replaces one",
      "step",
      `function* step(s) { yield { x: 7 }; } function* step(s) { try { ${STEP} } finally {} }`,
    ],
  ])("%s", async (_, rules, before = "") => {
    const model = modelOf(rules, before);
    expect(await reached(model)).toEqual([0, 1, 2]);
  });
});

test.each([
  ["consensus", BUNDLED_MODEL],
  ...["two-phase", "paxos", "peterson", "election"].map((name) => [name, example(name)]),
])("in %s the graph has the transition system's successors, in their order", async (_, file) => {
  const model = loadModel(file);
  const instance = resolveInstance(model);
  const [graph, system] = [
    await buildGraph(model, instance),
    new TransitionSystem(model, instance),
  ];
  for (let i = 0; i < graph.states; i++) {
    const edges = Array.from({ length: graph.firstEdge(i + 1) - graph.firstEdge(i) }, (_, edge) => {
      const at = graph.firstEdge(i) + edge;
      return [graph.edgeLabel(at).rule, graph.edgeTarget(at)];
    });
    const steps = system.successors(graph.state(i));
    const inside = steps.filter(({ state }) => system.inConstraint(state));
    expect(edges).toEqual(inside.map(({ rule, state }) => [rule, graph.find(state)]));
  }
});

test.each([
  ["in the rule", "yield { x: 1 / s.x };", "", /^\S*model\.ts:7:\d+: rule step failed: division/],
  ["in what it yields", "yield { x: 1, y: 2 };", "", /^rule step failed: a state has the field y/],
  ["in yield*", "yield* s;", "", /^\S*model\.ts:7:\d+: rule step failed: { x: 0 } is not iterable/],
  ["in an invariant", "yield { x: 1 };", "(s) => s.x === 0 || 5", /^Odd failed: it gave 5/],
  ["without end", "for (let i = 0; ; i++) yield s;", "", /^rule step failed: it yields more/],
])("an error %s is named", async (_, body, invariant, expected) => {
  const rest = invariant && `properties: { Odd: ${invariant} },`;
  const model = modelOf(`*step(s) {\n${body}\n}`, "", rest);
  await expect(search(model, resolveInstance(model))).rejects.toThrow(expected);
});

test("a file that starts with a string is still strict", async () => {
  const model = loadModel(
    writeModel(`"a note";
function* step(s) { s.x = 1; yield s; }
export default { name: "M", *init() { yield { x: 0 }; }, rules: { step } };`),
  );
  await expect(reached(model)).rejects.toThrow("changes a value in place");
});

test("a spread of a record gives a copy that is the model's own", async () => {
  const model = loadModel(
    writeModel(`export default {
  name: "M",
  *init() { yield { x: { a: 0, b: 0 } }; },
  rules: {
    *first(s) { const x = { ...s.x, a: 1 }; x.b = 1; yield { ...s, x }; },
    *second(s) { yield { ...s, x: { ...s.x, a: 2 } }; },
  },
};`),
  );
  expect((await reached(model)).map(({ a, b }) => `${a}${b}`)).toEqual(["00", "11", "20", "21"]);
});

test("a generator keeps the name that JavaScript gives it", () => {
  const model = modelOf(
    "...Object.fromEntries([a, b, c.d, c.e, f, g, h].map((rule) => [rule.name, rule]))",
    `const a = function* (s) { yield s; };
     let b; b = function* (s) { yield s; };
     const c = { d: function* (s) { yield s; }, *e(s) { yield s; } };
     const { f = function* (s) { yield s; } } = {};
     const g = ((g = function* (s) { yield s; }) => g)();
     function* h(s) { yield s; }`,
  );
  expect(Object.keys(model.definition.rules).join("")).toBe("abdefgh");
});

test("a default export with no name is a rule", async () => {
  const model = loadModel(
    writeModel({
      "model.ts": `import step from "./step.js";
export default { name: "M", *init() { yield { x: 0 }; }, rules: { step } };`,
      "step.ts": `export default function* (s) { ${STEP} }`,
    }),
  );
  expect(await reached(model)).toEqual([0, 1, 2]);
});

test("a string beyond Node's limit gives no verdict, and is no fault of the model", async () => {
  const model = await modelOf(`*step(s) { for (let text = "a"; ; ) text += text; }`);
  await expect(search(model, resolveInstance(model))).rejects.toMatchObject({
    exitCode: 3,
    message: expect.stringMatching(/rule step builds a string beyond [\d,]+ code units[^\n]*$/),
  });
});

test("a full table of atoms is a limit on memory, and no fault of the model", async () => {
  const model = await modelOf("*step(s) { yield { x: 16_777_217 }; }");
  const instance = resolveInstance(model);
  const { set } = Map.prototype;
  Map.prototype.set = function (key, value) {
    if (key === 16_777_217) throw new RangeError("Map maximum size exceeded");
    return set.call(this, key, value);
  };
  try {
    await expect(search(model, instance)).rejects.toThrow("memory is nearly used up");
  } finally {
    Map.prototype.set = set;
  }
});
