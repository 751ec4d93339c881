import { describe, expect, test } from "vitest";
import { stripped } from "../../../src/compiler/analysis/casts.js";
import { compileModel } from "../../helpers/compile.js";
import { Definedness } from "../../../src/compiler/analysis/definedness.js";
import { stateExprsOf } from "../../../src/compiler/analysis/properties.js";
import type { StateExpr } from "../../../src/compiler/ir/model.js";
import { evaluate } from "../../../src/compiler/interpreter/evaluate.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { withoutChecks } from "../../../src/compiler/ir/checks.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { search } from "../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { ModelError } from "../../../src/support/errors.js";
import { example, writeModel } from "../../helpers/models.js";
import {
  GUARDED,
  PARTS,
  THROWING,
  throwingModel,
  throwingProperties,
  throwingRefinement,
} from "../../helpers/throwing-models.js";

const prepare = (file: string) => ({ model: loadModel(file), ir: compileModel(file) });

function outcomesIn({ model, ir }: ReturnType<typeof prepare>) {
  const outcome = (run: Promise<unknown>) =>
    run.then(
      () => "passes",
      (error) => (error instanceof ModelError ? "throws" : error.message),
    );
  return async (x: number, choice: object) => {
    const instance = resolveInstance(model, { parameters: { x }, ...choice });
    return {
      plain: await outcome(search(model, instance, {})),
      fast: await outcome(searchFast(model, ir, instance, { workers: 1 })),
    };
  };
}

const PASSES = { plain: "passes", fast: "passes" };
const THROWS = { plain: "throws", fast: "throws" };

describe("the compiled model throws just where JavaScript does:", () => {
  const { model, ir } = prepare(throwingModel({ ...THROWING, ...GUARDED }));
  const outcomes = outcomesIn({ model, ir });

  test("the condition that NeverThrows and TLC test is false wherever a rule throws", () => {
    const definedness = new Definedness(ir, (callee) => `${callee} defined`);
    const functions = [...ir.functions, ...definedness.functions];
    const failing = (x: number) => {
      const [state] = new TransitionSystem(
        model,
        resolveInstance(model, { parameters: { x } }),
      ).initialStates();
      const extended = { ...ir, functions };
      return ir.rules
        .filter(
          (rule) =>
            !evaluate(
              extended,
              { x },
              definedness.ofSteps(rule.body),
              new Map([[rule.state, state]]),
            ),
        )
        .map(({ name }) => name);
    };
    expect(failing(1)).toEqual([]);
    // It asks that a search throw for no element, even after the first match.
    expect(failing(2)).toEqual([...Object.keys(THROWING), "arraySearch", "setSearch", "lazyFlag"]);
  });

  test.each([...Object.keys(THROWING), ...Object.keys(GUARDED)])("%s", async (rule) => {
    expect(await outcomes(1, { rules: [rule] })).toEqual(PASSES);
    expect(await outcomes(2, { rules: [rule] })).toEqual(rule in THROWING ? THROWS : PASSES);
  });
});

describe("what is not a rule throws too:", () => {
  const outcomes = outcomesIn(prepare(throwingProperties()));

  test.each(PARTS)("%s", async (_, x, choice) => {
    expect(await outcomes(x - 1, choice)).toEqual(PASSES);
    expect(await outcomes(x, choice)).toEqual(THROWS);
  });

  test("the model that is refined", async () => {
    const refined = outcomesIn(prepare(throwingRefinement()));
    expect([await refined(1, {}), await refined(2, {})]).toEqual([PASSES, THROWS]);
  });
});

test("NeverThrows covers a function whose value only the view needs", () => {
  const view = "view: (s) => ({ near: small(s.x), far: boxed(s.y) }),";
  const rules = {
    direct: "const _ = small(s.x); yield s;",
    indirect: "yield { ...s, y: ignoring(s.x) };",
    boxing: "const _ = boxed(s.x); yield s;",
  };
  const ir = compileModel(throwingModel(rules, view));
  expect(
    gridOf(ir, []).neverThrows.cells.map(({ obligation }) => obligation.action.rules[0].name),
  ).toEqual(Object.keys(rules));
  const { theory, files } = compileIsabelle(ir);
  expect(files.find(({ path }) => path === `${theory}.thy`)?.text).toContain("definition boxed ");
});

test("NeverThrows covers what forAll evaluates to make each property", () => {
  const ir = compileModel(
    writeModel(`import { defineModel, eventually, forAll, range } from "stdform";
interface State { t: number }
function small(p: number): number { if (p > 9) throw new Error("too large"); return p; }
const upTo = (limit: number) => (s: State) => s.t === 0 || s.t <= limit;
function within(p: number) {
  const [label, limit] = [\`process \${p}\`, small(p)];
  return upTo(limit);
}
const all = ({ n }: { n: number }) => range(1, n);
export default defineModel<State, { n: number }>({
  name: "Quantified", parameters: { n: 1 }, *init() { yield { t: 0 }; },
  rules: { *Stay(s) { yield s; } },
  properties: {
    Argument: forAll(all, (p) => upTo(small(p))),
    Constant: forAll(all, (p) => within(p)),
    Goal: forAll(all, (p) => eventually(within(p), { fair: ["Stay"] })),
    Nested: forAll(all, (p) => forAll(all, (q) => within(p + q - 1))),
    Harmless: forAll(all, (p) => within(Array<number>(1).fill(Math.floor(p / 2)).length)),
  },
});`),
  );
  const definedness = new Definedness(ir, (callee) => `${callee} defined`);
  const functions = [...ir.functions, ...definedness.functions];
  const failing = (n: number) => {
    const extended = { ...ir, functions };
    const throws = ({ state, body }: StateExpr) =>
      !evaluate(extended, { n }, definedness.of(body), new Map([[state, { t: 0 }]]));
    return ir.properties.filter((one) => stateExprsOf(one).some(throws)).map(({ name }) => name);
  };
  expect(failing(5)).toEqual([]);
  expect(failing(10)).toEqual(["Argument", "Constant", "Goal", "Nested"]);
});

test("a model that drops nothing gets no checks", () => {
  const ir = compileModel(example("paxos"));
  expect(stripped(ir, withoutChecks)).toEqual(ir);
});

test("what cannot be translated with its throws or its arguments is refused", () => {
  const refused = {
    total:
      "let n = 0; for (const k of keys(s)) { n += k; const _ = small(n); } yield { ...s, y: n };",
    sorting: "yield { ...s, xs: s.xs.toSorted((a, b) => { const _ = small(a); return a - b; }) };",
    depth: "yield { ...s, y: [...keys(s)].map((k) => [k, k]).flat(0).length };",
    thisArg: "if ([...keys(s)].some((k) => k > 0, s)) yield s;",
    from: "if (s.xs.includes(0, 2)) yield s;",
    start: "if (s.xs.indexOf(0, 1) > 0) yield s;",
    part: "yield { ...s, xs: [...s.xs].fill(1, 1) };",
  };
  const causes = [
    "whether this loop throws depends on the order",
    "toSorted needs a comparison of keys",
    ...["flat", "some", "includes", "indexOf", "fill"].map((name) => `this argument of ${name} `),
  ];
  expect(() => compileModel(throwingModel(refused))).toThrow(new RegExp(causes.join("[^]*")));
});
