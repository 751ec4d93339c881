import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../../src/bundle.js";
import { buildGraph, search } from "../../../../src/search/plain/explore.js";
import { directFormOf } from "../../../../src/search/plain/load/direct.js";
import { eachIn } from "../../../../src/search/plain/load/grounding.js";
import { resolveInstance } from "../../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../../src/search/plain/transition-system.js";
import { example, writeModel } from "../../../helpers/models.js";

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

const hasDirectForm = (rule) => directFormOf(eachIn(rule)?.rule ?? rule) !== undefined;

/** The values of x that the search reaches. */
async function reached(model) {
  const graph = await buildGraph(model, resolveInstance(model));
  return Array.from({ length: graph.states }, (_, i) => graph.state(i).x);
}

const STEP = "if (s.x < 2) yield { ...s, x: s.x + 1 };";

describe("a rule has a direct form", () => {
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
  ])("%s", async (_, rules, before = "") => {
    const model = modelOf(rules, before);
    expect(hasDirectForm(model.definition.rules.step)).toBe(true);
    expect(await reached(model)).toEqual([0, 1, 2]);
  });
});

describe("a rule stays a generator", () => {
  test.each([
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
    expect(hasDirectForm(model.definition.rules.step)).toBe(false);
    expect(await reached(model)).toEqual([0, 1, 2]);
  });
});

test.each([
  ["consensus", BUNDLED_MODEL],
  ...["two-phase", "paxos", "peterson", "election"].map((name) => [name, example(name)]),
])("in %s the direct forms take the generators' steps, in their order", async (_, file) => {
  const model = loadModel(file);
  const instance = resolveInstance(model);
  expect(Object.values(model.definition.rules).every(hasDirectForm)).toBe(true);
  const [graph, machine] = [
    await buildGraph(model, instance),
    new TransitionSystem(model, instance),
  ];
  for (let i = 0; i < graph.states; i++) {
    const edges = Array.from({ length: graph.firstEdge(i + 1) - graph.firstEdge(i) }, (_, edge) => {
      const at = graph.firstEdge(i) + edge;
      return [graph.edgeLabel(at).rule, graph.edgeTarget(at)];
    });
    const steps = machine.successors(graph.state(i));
    const inside = steps.filter(({ state }) => machine.inConstraint(state));
    expect(edges).toEqual(inside.map(({ rule, state }) => [rule, graph.find(state)]));
  }
});

describe("an error has the same words in both forms", () => {
  const messageOf = (model) =>
    search(model, resolveInstance(model)).catch(({ message }) => message);

  test.each([
    ["in the rule", "yield { x: 1 / s.x };", "", /^\S*model\.ts:7:\d+: rule step failed: division/],
    [
      "in what it yields",
      "yield { x: 1, y: 2 };",
      "",
      /^rule step failed: a state has the field y/,
    ],
    ["with any text", 'throw new Error("handOver (lock)");', "", /^\S*model\.ts:7:\d+: rule step/],
    ["in an invariant", "yield { x: 1 };", "(s) => s.x === 0 || 5", /^Odd failed: it gave 5/],
    ["without end", "for (let i = 0; ; i++) yield s;", "", /^rule step failed: it yields more/],
  ])("%s", async (_, body, invariant, expected) => {
    const rest = invariant && `properties: { Odd: ${invariant} },`;
    const [direct, generator] = ["{", "try {"].map((open) =>
      modelOf(`*step(s) { ${open}\n${body}\n} ${open === "{" ? "" : "finally {}"} }`, "", rest),
    );
    expect([direct, generator].map((one) => hasDirectForm(one.definition.rules.step))).toEqual([
      true,
      false,
    ]);
    const [first, second] = [await messageOf(direct), await messageOf(generator)];
    expect(first).toMatch(expected);
    expect(first.replace(/^\S*model/, "")).toBe(second.replace(/^\S*model/, ""));
  });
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

test("a default export with no name has a direct form", async () => {
  const model = loadModel(
    writeModel({
      "model.ts": `import step from "./step.js";
export default { name: "M", *init() { yield { x: 0 }; }, rules: { step } };`,
      "step.ts": `export default function* (s) { ${STEP} }`,
    }),
  );
  expect(hasDirectForm(model.definition.rules.step)).toBe(true);
  expect(await reached(model)).toEqual([0, 1, 2]);
});

test("thousands of methods have direct forms", () => {
  const methods = Array.from({ length: 3000 }, (_, i) => `*r${i}(s) { yield s; }`);
  const { rules } = modelOf(methods.join(",\n")).definition;
  expect(Object.values(rules).filter(hasDirectForm)).toHaveLength(3000);
});
