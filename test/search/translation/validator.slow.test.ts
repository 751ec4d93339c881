import { describe, expect, test } from "vitest";
import { validateForProof } from "../../../src/checks/translation.js";
import { irOf } from "../../../src/compiler/compiled.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { validateOnRuns } from "../../../src/search/translation/sampling.js";
import { Validator } from "../../../src/search/translation/validator.js";
import { counterModel, editFile, writeModel } from "../../helpers/models.js";

// The IR of a model with one edit stands for a compiler that has made that mistake.
const TICKETS = `
import { deadlockFree, defineModel, eachOf, everyStep, forAll, leadsTo, range, refines, type Steps } from "stdform";
import Abstract from "./abstract.js";
interface State { readonly issued: number; readonly desk: number }
interface Params { readonly desks: number; readonly most: number }
export default defineModel<State, Params>({
  name: "Tickets",
  parameters: { desks: 2, most: 6 },
  assumptions: { Some: ({ desks }) => desks > 0 },
  *init() { yield { issued: 0, desk: 1 }; },
  rules: {
    *Issue(s, { most }): Steps<State> { if (s.issued < most) yield { ...s, issued: s.issued + 1 }; },
    Move: eachOf(({ desks }: Params) => range(1, desks), function* (s: State, desk: number): Steps<State> {
      yield { ...s, desk };
    }),
  },
  constraint: (s) => s.issued < 9000,
  view: (s) => [s.issued, s.desk],
  properties: {
    Counted: (s) => s.issued >= 0,
    Rises: everyStep((s, t) => t.issued >= s.issued),
    Live: deadlockFree({ unless: (s) => s.desk < 0 }),
    Served: forAll(({ desks }: Params) => range(1, desks), (d) =>
      leadsTo((s: State) => s.desk === d, (s: State) => s.issued > 0, { fair: ["Issue"] })),
    Counts: refines(Abstract, {
      state: (s: State) => ({ n: s.issued }),
      parameters: ({ most }: Params) => ({ top: most }),
    }),
  },
});`;

const ABSTRACT = `
import { defineModel } from "stdform";
export default defineModel<{ readonly n: number }, { readonly top: number }>({
  name: "Abstract",
  parameters: { top: 1 },
  *init() { yield { n: 0 }; },
  rules: { *Up(s, { top }) { if (s.n < top) yield { n: s.n + 1 }; } },
});`;

const load = (text) => loadModel(writeModel({ "model.ts": text, "abstract.ts": ABSTRACT }));
const model = load(TICKETS);

function mistranslated(from, to) {
  expect(TICKETS).toContain(from);
  return irOf(load(TICKETS.replace(from, to)), {});
}

const WHOLE = { search: Infinity, runs: 0, unconstrained: false };
const onRuns = (ir, instance, effort = WHOLE) =>
  validateOnRuns(new Validator(new TransitionSystem(model, instance), ir), effort, {});

test("a right translation passes, and is compared whole only if it is small", async () => {
  const ir = await irOf(model, {});
  expect(await onRuns(ir, resolveInstance(model))).toBe(true);
  expect(await onRuns(ir, resolveInstance(model, { parameters: { most: 3000 } }))).toBe(false);
  expect(await validateForProof(model, ir, {})).toEqual({ broken: new Map(), thrown: null });
});

test.each([
  ["init", "issued: 0, desk: 1", "issued: 0, desk: 2", /on init [^]*only the plain run gives/],
  ["a step", "s.issued + 1 }", "s.issued + (s.issued === 4 ? 2 : 1) }", /rule Issue[^]*issued = 4/],
  ["a throw", "{ ...s, desk }", "{ ...s, desk: [1, 2][desk]! }", /Move\(1\)/],
  ["an argument", "range(1, desks), function", "range(1, 1), function", /arguments of rule Move/],
  ["the constraint", "< 9000", "< 5", /the constraint[^]*plain run gives true/],
  ["an invariant", "s.issued >= 0", "s.issued !== 3", /Counted[^]*compiled model gives false/],
  ["a step's property", "t.issued >= s.issued", "t.desk >= s.desk", /Rises[^]*the next state/],
  ["an excuse", "s.desk < 0", "s.desk < 2", /Live/],
  ["a goal", "s.issued > 0", "true", /Served\(1\)/],
  ["a trigger", "s.desk === d", "false", /Served\(1\)/],
  ["fairness", '["Issue"]', '["Issue", "Move"]', /Served[^]*"Move"/],
  ["a forAll", "range(1, desks), (d)", "range(2, desks), (d)", /the domain of Served/],
  ["a mapping", "top: most", "top: most - 1", /Counts[^]*issued = 5/],
])("a mistake in %s is shown", async (_, from, to, shown) => {
  await expect(onRuns(await mistranslated(from, to), resolveInstance(model))).rejects.toThrow(
    shown,
  );
});

test("a mistake in the view is shown", async () => {
  const ir = await mistranslated("[s.issued, s.desk]", "[s.issued, 1]");
  await expect(onRuns(ir, resolveInstance(model, { view: true }))).rejects.toThrow(/the view/);
});

describe("the fast engine", () => {
  const large = resolveInstance(model, { parameters: { most: 3000, desks: 3 } });

  test.each([
    [
      "lacks one step, far down",
      "s.issued < most",
      "s.issued < most && s.issued !== 2917",
      /Issue/,
    ],
    [
      "misjudges a goal at one depth",
      "s.issued > 0",
      "s.issued > 0 && s.issued !== 2917",
      /Served/,
    ],
  ])("gives no verdict if it %s", async (_, from, to, about) => {
    const search = searchFast(model, await mistranslated(from, to), large, { isLarge: true });
    await expect(search).rejects.toThrow(about);
    await expect(search).rejects.toThrow(/fast engine and the plain run disagree[^]*issued = 2917/);
  });

  test("compares every state of a small graph", async () => {
    const ir = await mistranslated(
      "s.issued < most",
      "s.issued < most && s.issued * s.desk !== 35",
    );
    const small = resolveInstance(model, { parameters: { most: 6, desks: 9 } });
    await expect(searchFast(model, ir, small)).rejects.toThrow(/issued = 5\n +desk = 7/);
  });
});

describe("before a proof", () => {
  test.each([
    ["other parameters", "s.issued < most", "s.issued < most || most === 1", /Issue \(.*most=1/],
    ["an assumption", "desks > 0", "desks > 1", /the assumption Some \(desks=1/],
  ])("a mistake is found that shows only in %s", async (_, from, to, shown) => {
    await expect(validateForProof(model, await mistranslated(from, to), {})).rejects.toThrow(shown);
  });

  test.each([
    ["a recursion that outgrows the stack", "[x + 997]", "(s) => depth(s.x) >= 0"],
    ["integers that pass 2^53", "[3 * x + 1]", "(s) => s.x >= 0"],
    ["a set that outgrows its limit", "[1000 * x + 2000000 + range(0, x).size]", "(s) => s.x >= 0"],
  ])("%s is no difference, and no throw", async (_, next, invariant) => {
    const file = counterModel({ Up: next }, `properties: { P: ${invariant} }`);
    editFile(file, "setFrom,", "range, setFrom,");
    editFile(
      file,
      "interface",
      "const depth = (n: number): number => (n <= 0 ? 0 : 1 + depth(n - 1));\n$&",
    );
    const endless = loadModel(file);
    const sightings = await validateForProof(endless, await irOf(endless, {}), {});
    expect(sightings).toEqual({ broken: new Map(), thrown: null });
  });

  test("what the plain run refutes beyond the constraint is noted", async () => {
    const text = TICKETS.replace("< 9000", "< 3").replace("s.issued >= 0", "s.issued < 4");
    const broken = load(text);
    const sightings = await validateForProof(broken, await irOf(broken, {}), {});
    expect([...sightings.broken.keys()]).toEqual(["Counted"]);
  });
});
