import { describe, expect, test } from "vitest";
import { search } from "../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { NoVerdictError } from "../../../src/support/errors.js";
import { counterModel, writeModel } from "../../helpers/models.js";

const run = async (file, control = {}, choice = {}) => {
  const model = loadModel(file);
  return search(model, resolveInstance(model, choice), control);
};
const xs = ({ trace }) => trace.map(({ state }) => state.x);

test("a transition is a distinct state, rule and state", async () => {
  const file =
    writeModel(`export default { name: "M", *init() { yield { x: 0, y: 0 }; yield { y: 0, x: 0 }; },
    rules: { *A() { yield { x: 1, y: 0 }; yield { y: 0, x: 1 }; }, *B() { yield { x: 1, y: 0 }; } } };`);
  expect(await run(file)).toMatchObject({ states: 2, depth: 2, rules: { A: 2, B: 2 } });
});

test("a counterexample is a shortest one, and may be an initial state", async () => {
  const rules = { One: "[x + 1]", Five: "[x + 5]" };
  const invariant = (bad) => `properties: { P: (s) => s.x !== ${bad} }`;
  expect(xs((await run(counterModel(rules, invariant(11)))).violation)).toEqual([0, 1, 6, 11]);
  expect(xs((await run(counterModel(rules, invariant(0)))).violation)).toEqual([0]);
});

test("a state outside the constraint is checked, and then dropped", async () => {
  const bounded = (rest) =>
    run(counterModel({ Up: "[x + 1]" }, `constraint: (s) => s.x < 3, ${rest}`));
  expect(await bounded("properties: { P: deadlockFree() }")).toMatchObject({
    states: 3,
    transitions: 2,
    constrained: true,
    violation: null,
  });
  expect(xs((await bounded("properties: { P: (s) => s.x < 3 }")).violation)).toEqual([0, 1, 2, 3]);
});

describe("being stuck", () => {
  const rules = { Up: "x < 2 ? [x + 1] : []", Crash: "x === 2 ? [3] : []" };
  test.each([
    ["deadlockFree()", [0, 1, 2, 3]],
    ["deadlockFree({ unless: (s) => s.x === 3 })", null],
    ["terminates({ until: (s) => s.x === 3 })", null],
    ['terminates({ until: (s) => s.x === 3, ignoring: ["Crash"] })', [0, 1, 2]],
  ])("%s", async (property, expected) => {
    const { violation } = await run(counterModel(rules, `properties: { P: ${property} }`));
    expect(violation && xs(violation)).toEqual(expected);
  });
});

test.each([
  ["x < 3 ? [x + 1] : [1]", [0, 1, 2, 3], 1],
  ["[1]", [0, 1], 1],
])("a cycle breaks termination: %s", async (next, trace, to) => {
  const file = counterModel({ Step: next }, "properties: { P: terminates({ until: () => true }) }");
  const { violation } = await run(file);
  expect([xs(violation), violation.loop]).toEqual([trace, { to, rule: "Step" }]);
});

test("a loop under the view is told in states that the model really takes", async () => {
  const rest = "view: (s) => s.x % 3, properties: { P: terminates({ until: () => true }) }";
  const { violation } = await run(
    counterModel({ Up: "[x + 1]" }, rest, "[0, 4]"),
    {},
    { view: true },
  );
  expect([xs(violation), violation.loop]).toEqual([[0, 1, 2], { to: 0, rule: "Up" }]);
});

describe("no verdict", () => {
  const endless = () => counterModel({ Up: "[x + 1]" });

  test("beyond the limit on states, but not at it", async () => {
    await expect(run(endless(), { maxStates: 50 })).rejects.toThrow("the limit of 50 states");
    const fifty = counterModel({ Up: "x < 49 ? [x + 1] : []" });
    expect((await run(fifty, { maxStates: 50 })).states).toBe(50);
  });

  test("when it is stopped", async () => {
    const stop = new AbortController();
    const control = { signal: stop.signal, progress: () => stop.abort() };
    await expect(run(endless(), control)).rejects.toThrow(NoVerdictError);
  });
});

test.each([
  ["s.x = 1; yield s;", /model.ts:2:\d+: rule R changes a value in place[^]*x = 0\n {4}q = \[1\]/],
  ["s.q.push(2); yield s;", /rule R changes a value in place/],
  ['throw new Error("boom");', /rule R failed: boom\n {2}in the state/],
  ["yield { x: 1 };", /lacks the field q/],
  ["yield { ...s, z: 1 };", /has the field z/],
  ["yield { ...s, x: 0.5 };", /0.5 is not an exact integer/],
  ["yield 3;", /a state is a record/],
  ["const f = () => f(); f();", /rule R failed: Maximum call stack/],
])("a rule that does `%s` is named with its state", async (body, message) => {
  const file = writeModel(`export default { name: "M", *init() { yield { x: 0, q: [1] }; },
    rules: { *R(s) { ${body} } } };`);
  await expect(run(file)).rejects.toThrow(message);
});

test("a check that could not fail is refused", async () => {
  const step = { Step: "[x]" };
  await expect(run(counterModel(step, "", "[]"))).rejects.toThrow("yields no state");
  await expect(run(counterModel(step, "constraint: () => false"))).rejects.toThrow("nothing is");
  await expect(run(counterModel(step, "properties: { P: () => 1 }"))).rejects.toThrow("neither");
});
