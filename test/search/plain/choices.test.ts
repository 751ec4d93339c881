import { describe, expect, test } from "vitest";
import { showStep } from "../../../src/graph/action.js";
import { reorderedKeys } from "../../../src/runtime/kinds.js";
import { choicesOf } from "../../../src/search/plain/choices.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { choiceModel, GROUPS } from "../../helpers/choice-models.js";

const model = loadModel(choiceModel());
const instance = resolveInstance(model);
const system = new TransitionSystem(model, instance);
const [start] = system.initialStates();

describe.each(Object.entries(GROUPS))("the choices of %s", (group, rows) => {
  test.each(rows)("%s", (name, _, expected) => {
    const actions = system.actionsNamed({ rule: `${group} ${name}` });
    const searched: unknown[] = [];
    for (const action of actions)
      system.expand(action, start, (ids) => searched.push(system.decode(ids)));
    const reordered = reorderedKeys.size;
    const steps = [...system.steps(start, actions)];
    expect(steps.map(({ choices }) => Object.entries(choices))).toEqual(
      expected.map(Object.entries),
    );
    // Recording changes nothing.
    expect(steps.map(({ state }) => state)).toEqual(searched);
    expect(reorderedKeys.size).toBe(reordered);
  });
});

test("two steps to one state are one transition", () => {
  expect(system.successors(start, system.actionsNamed({ rule: "loops for-of" }))).toHaveLength(1);
});

test("a step of a trace has the choices of the first yield that gives its state, and no more is run", () => {
  expect(choicesOf(model, instance, start, { rule: "late", state: { n: 1 } })).toEqual({ a: 1 });
});

test("a step that the model does not take has none", () => {
  for (const rule of ["late", "loops for-of", "unknown"])
    expect(choicesOf(model, instance, start, { rule, state: { n: 99 } })).toBeUndefined();
});

test("long choices are cut short where they are shown", () => {
  expect(showStep({ rule: "R", choices: { a: "😀".repeat(99), b: 1 } })).toMatch(
    /^R\(a: "(😀){29}…, b: 1\)$/u,
  );
  expect(showStep({ rule: "R", choices: { a: `x${"😀".repeat(99)}` } })).not.toMatch(/\p{Cs}/u);
  const many = Object.fromEntries(Array.from({ length: 99 }, (_, i) => [`c${i}`, i]));
  expect(showStep({ rule: "R", choices: many })).toMatch(/c11: 11, …\)$/);
});
