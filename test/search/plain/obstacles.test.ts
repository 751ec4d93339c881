import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { showValue } from "../../../src/runtime/show.js";
import { choiceNamesOf } from "../../../src/search/plain/load/choices/names.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { whyNotEnabled } from "../../../src/search/plain/obstacles.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { writeModel } from "../../helpers/models.js";

const file = writeModel({
  "model.ts": `import { defineModel, eachOf, setOf, type Steps } from "stdform";
import { pick, type State } from "./helpers.js";
const isEven = (n: number) => n % 2 === 0;
function isReady(s: State, k: number) { if (k > 9) return false; return s.n > 0 && !isEven(k); }
function* odd(s: State): Generator<number> { for (const m of s.list) if (m % 2 === 1) yield m; }
function* deep(s: State, n: number): Steps<State> { for (const x of [n]) if (x > 0) yield* deep(s, n - 1); else yield s; }
const via = (inner: (s: State) => Steps<State>) => function* (s: State) { for (const a of [1]) yield* inner(s); };
export default defineModel<State>({
  name: "Guards",
  *init() { yield { n: 1, mode: "idle", list: [1, 2, 3], held: { a: null, b: { token: 4 } } }; },
  rules: {
    *And(s) { if (s.n > 0 && s.list.length < s.n && s.mode === "idle") yield s; },
    *Or(s) { if (s.n > 5 || !(s.mode === "idle")) yield s; },
    *Mixed(s) { if ((s.n > 5 || s.n === 1) && s.list.includes(s.n + 8)) yield s; },
    *Call(s) { if (isReady(s, s.n + 1)) yield s; },
    *Return(s) { if (Math.abs(s.n) === 1) return; yield s; },
    *Continue(s) {
      for (const [worker, held] of Object.entries(s.held)) {
        if (!held) continue;
        for (const n of s.list) if (held?.token === n) yield s;
      }
    },
    *Break(s) { for (const n of s.list) { if (n > s.n) break; yield s; } },
    *First(s) { for (const n of s.list) if (n > 1) { yield s; return; } },
    *Switch(s) { switch (s.mode) { case "busy": yield s; break; default: break; } },
    *Case(s) { switch (s.mode) { case "busy": yield s; break; case "idle": if (s.n > 1) yield s; } },
    *Branch(s) { if (s.n === 1) { for (const x of s.list) yield s; } else for (const y of s.list) yield s; },
    *Empty(s) { for (const x of s.list.slice(5)) yield s; },
    *Filter(s) { const some = s.list.filter((m) => m > 0 && m !== 2); for (const x of some) yield s; },
    *Named(s) { for (const x of setOf(...s.list).filter(isEven)) yield s; },
    *Entries(s) { for (const [w] of Object.entries(s.held).filter(([, h]) => h !== null)) yield s; },
    *None(s) { yield* s.list.filter((m) => m > 2 * 9 && true).slice(0, 1).map(() => s); },
    *Source(s) { for (const x of odd(s)) yield s; },
    *Counted(s) { outer: for (let i = 0; i < s.n; i++) { for (const j of [0]) { if (j === i) continue outer; yield s; } } },
    *While(s) { let i = s.n; while (i < 1) { yield s; i++; } },
    *Helper(s) { for (const x of [1, 2]) yield* pick(s, x); },
    *Quiet(s) { if (s.n === 1) s.list.at(0); if ([...odd(s)].length > 5) yield s; },
    Each: eachOf(() => setOf("a", "b"), function* (s: State, who: string) { if (s.held[who]) yield s; }),
    Arrow: (s) => pick(s, 1),
    Deep: (s) => deep(s, 2),
    Via: via((s) => pick(s, 1)),
  },
});`,
  "helpers.ts": `import type { Steps } from "stdform";
export interface State { n: number; mode: string; list: number[]; held: Record<string, { token: number } | null> }
export function* pick(s: State, least: number): Steps<State> {
  for (const x of s.list) if (x > least) yield s;
}`,
});

function systemOf(path: string, options = {}) {
  const model = loadModel(path, undefined, options);
  return new TransitionSystem(model, resolveInstance(model));
}

const system = systemOf(file);
const why = (rule: string, wanted = {}) =>
  whyNotEnabled(system, system.initialStates()[0], rule, wanted);

function summary(one) {
  if (one.kind === "empty") return `${one.source} is empty`;
  if (one.kind === "choice") return `${one.source} offers ${one.name} in ${showValue(one.offered)}`;
  const reads = one.reads.map(({ source, value }) => `; ${source} = ${showValue(value)}`);
  return `${one.source} is ${showValue(one.value)}${reads.join("")}`;
}

describe("why a rule is not enabled", () => {
  test.each([
    ["And", {}, ["s.list.length < s.n is false; s.list.length = 3; s.n = 1"]],
    ["Or", {}, ["s.n > 5 is false; s.n = 1", 's.mode === "idle" is true; s.mode = "idle"']],
    ["Mixed", {}, ["s.list.includes(s.n + 8) is false; s.list = [1, 2, 3]; s.n = 1"]],
    [
      "Call",
      {},
      [
        "isReady(s, s.n + 1) is false; s.n = 1",
        "isEven(k) is true; k = 2",
        "n % 2 === 0 is true; n = 2",
      ],
    ],
    ["Return", {}, ["Math.abs(s.n) === 1 is true; s.n = 1; Math.abs(s.n) = 1"]],
    ["Continue", { worker: "a" }, ["held is null"]],
    ["Continue", { worker: "a", n: 2 }, ["held is null"]],
    ["Continue", { n: 2 }, ["held?.token === n is false; held?.token = 4; n = 2"]],
    ["Continue", { worker: "c" }, ['Object.entries(s.held) offers worker in ["a", "b"]']],
    ["Continue", { worker: "a", held: 1 }, ["Object.entries(s.held) offers held in [null]"]],
    ["Break", { n: 2 }, ["n > s.n is true; n = 2; s.n = 1"]],
    ["Break", { n: 3 }, ["s.list offers n in [1, 2]", "n > s.n is true; n = 2; s.n = 1"]],
    ["First", { n: 3 }, ["s.list offers n in [1, 2]", "n > 1 is true; n = 2"]],
    ["Switch", {}, ['s.mode is "idle"']],
    ["Case", {}, ["s.n > 1 is false; s.n = 1"]],
    ["Branch", { y: 1 }, ["s.n === 1 is true; s.n = 1"]],
    ["Branch", { x: 4 }, ["s.list offers x in [1, 2, 3]"]],
    ["Empty", {}, ["s.list.slice(5) is empty"]],
    ["Empty", { x: 1 }, ["s.list.slice(5) offers x in []"]],
    ["Filter", { x: 2 }, ["some offers x in [1, 3]", "m !== 2 is false; m = 2"]],
    [
      "Named",
      { x: 3 },
      ["setOf(...s.list).filter(isEven) offers x in [2]", "n % 2 === 0 is false; n = 3"],
    ],
    ["Entries", { w: "a" }, [expect.stringMatching(/offers w/), "h !== null is false; h = null"]],
    [
      "None",
      {},
      [expect.stringMatching(/is empty$/), ...[1, 2, 3].map((m) => `m > 2 * 9 is false; m = ${m}`)],
    ],
    ["Source", { x: 2 }, ["odd(s) offers x in [1, 3]", "m % 2 === 1 is false; m = 2"]],
    ["Counted", {}, ["j === i is true; j = 0; i = 0"]],
    ["Counted", { i: 1 }, ["for (let i = 0; i < s.n; i++) offers i in [0]"]],
    ["While", {}, ["i < 1 is false; i = 1"]],
    ["Helper", { x: 2, x_2: 2 }, ["x > least is false; x = 2; least = 2"]],
    ["Quiet", {}, ["[...odd(s)].length > 5 is false; [...odd(s)].length = 2"]],
    ["Each", { who: "a" }, ['s.held[who] is null; who = "a"']],
    ["Each", { who: "c" }, ['the domain of Each offers who in ["a", "b"]']],
    ["Arrow", { x: 1 }, ["x > least is false; x = 1; least = 1"]],
  ])("%s with %j", (rule, wanted, expected) => {
    expect(why(rule, wanted).obstacles.map(summary)).toEqual(expected);
  });

  test("there is no answer for a step that is enabled", () => {
    expect(why("Break", { n: 1 })).toBeNull();
    expect(why("Each")).toBeNull();
  });

  test("an obstacle has its place, and the choices made before it", () => {
    const [{ file: where, line, choices }] = why("Helper", { x: 2, x_2: 1 }).obstacles;
    expect(readFileSync(where, "utf8").split("\n")[line - 1]).toContain("if (x > least)");
    expect(choices).toEqual({ x: 2, x_2: 1 });
  });

  test.each([file, BUNDLED_MODEL])(
    "recording changes no step, and explains each disabled rule (%#)",
    (path) => {
      const [plain, recording] = [systemOf(path), systemOf(path, { recordsGuards: true })];
      let [state] = plain.initialStates();
      for (let i = 0; i < 8 && state; i++) {
        const steps = [...plain.steps(state)];
        expect([...recording.steps(state)]).toEqual(steps);
        for (const { rule, choices } of steps)
          expect(
            Object.keys(choices).filter((name) => !choiceNamesOf(plain.model, rule).has(name)),
          ).toEqual([]);
        for (const rule of plain.instance.rules)
          if (!steps.some((step) => step.rule === rule))
            expect(whyNotEnabled(plain, state, rule).obstacles, rule).not.toEqual([]);
        state = steps[0]?.state;
      }
    },
  );
});

describe("the choices that a rule can have", () => {
  test.each([
    ["And", [], ["x"]],
    ["Continue", ["worker", "held", "n"], ["x", "n_2"]],
    ["Branch", ["x", "y"], ["x_2"]],
    ["Source", ["x"], ["m"]],
    ["Counted", ["i", "j"], ["n"]],
    ["Helper", ["x", "x_2"], ["least", "x_3", "n"]],
    ["Each", ["who"], ["argument", "s"]],
    ["Arrow", ["x"], ["x_2", "n"]],
    ["Deep", ["x", "x_3"], ["nothing"]],
    ["Via", ["a", "x"], ["n"]],
  ])("%s", (rule, some, none) => {
    const { has } = choiceNamesOf(system.model, rule);
    expect([...some, ...none].filter(has)).toEqual(some);
  });
});
