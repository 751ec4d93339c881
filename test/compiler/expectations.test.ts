import { afterEach, expect, test, vi } from "vitest";
import { irOf } from "../../src/compiler/compiled.js";
import { methodResult } from "../../src/compiler/frontend/statements/partial-evaluation/primitives.js";
import { Closures } from "../../src/compiler/interpreter/closures.js";
import { crosscheck } from "../../src/index.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { compileModel } from "../helpers/compile.js";
import { writeModel } from "../helpers/models.js";

vi.mock("../../src/compiler/frontend/statements/partial-evaluation/primitives.js", { spy: true });
afterEach(() => void (vi.unstubAllEnvs(), vi.resetAllMocks()));

const source = (declarations: string, parts: string) => `
import { defineModel, eventually, forAll, refines, setOf, type Steps } from "stdform";
interface State { x: number }
const add = (n: number) => function* (s: State): Steps<State> { if (s.x < 4) yield { x: s.x + n }; };
/** A change that no name shows. */
function put<T extends object>(target: T, more: Partial<T>): T { return Reflect.apply(Object.assign, null, [target, more]); }
${declarations}
export default defineModel<State, { n: number }>({
  name: "M", parameters: { n: 2 }, *init() { yield { x: 0 }; }, ${parts} });`;

const model = (declarations: string, parts: string) => writeModel(source(declarations, parts));
const STEP = "rules: { Step: add(1) },";
const refusalOf = (path: string) => `once the model is loaded, ${path} is not what`;

test.each([
  [
    "SIZES",
    "const SIZES = new Map([[0, 1]]); const sizes = SIZES; const old = sizes.delete(0);",
    "rules: { *Step() { yield { x: SIZES.size }; } }",
  ],
  [
    "SIZE",
    "const C = { n: 1 }; const a = put(C, { n: 2 }), SIZE = C.n, b = put(C, { n: 1 });",
    "rules: { *Step() { yield { x: SIZE }; } }",
  ],
  ["n", "const C = { n: 1 }; const a = put(C, { n: 2 });", "rules: { Step: add(C.n) }"],
  [
    "rules.Step",
    "const T = { Step: add(1) }; const a = put(T, { *Step(s) { yield s; } });",
    "rules: T",
  ],
  [
    "rules",
    "const T: Record<string, ReturnType<typeof add>> = { A: add(1) }; const a = put(T, { B: T.A });",
    "rules: T",
  ],
  [
    "H.next",
    "const H = { next: (x: number) => x }; const a = put(H, { next: (x) => 1 - x });",
    "rules: { *Step(s) { yield { x: H.next(s.x) }; } }",
  ],
  [
    "BY.1",
    "const BY = { 0: (x: number) => x, 1: (x: number) => x }; const a = put(BY, { 1: (x) => 1 - x });",
    "rules: { *Step(s) { yield { x: BY[s.x > 0 ? 1 : 0](s.x) }; } }",
  ],
  [
    "properties.P.fair",
    'const FAIR = ["Step"]; const a = put<{ length: number }>(FAIR, { length: 0 });',
    `${STEP} properties: { P: eventually((s) => s.x > 0, { fair: FAIR }) }`,
  ],
  [
    "k",
    "const C = { n: 1 }; const a = put(C, { n: 2 }); const below = (k: number) => (s: State) => s.x < k;",
    `${STEP} properties: { P: forAll(({ n }) => setOf(n), (p) => below(p + C.n)) }`,
  ],
  [
    "constraint",
    "const MORE: { constraint?: (s: State) => boolean } = {}; const a = put(MORE, { constraint: () => false });",
    `${STEP} ...MORE`,
  ],
])("a model is refused where the load gives another %s", (path, declarations, parts) => {
  expect(() => compileModel(model(declarations, parts))).toThrow(refusalOf(path));
});

test("a constant of any kind that nothing has changed is accepted", () => {
  const file = model(
    `import { bagOf, mapOf, range, update } from "stdform";
    enum Mode { Off, On } enum Word { Yes = "yes" }
    type Tree = { kind: "leaf" } | { kind: "node"; left: Tree; note?: number };
    const TREE: Tree = { kind: "node", left: { kind: "leaf" } };
    const NATIVE = { set: new Set([1]), map: new Map([["a", [1]]]) };
    const RECORD: Record<number, number | null> = { 1: 2, 3: null };
    const KEYS = Object.keys(RECORD), ALL = [...range(1, 3)], NONE: number[] = [];
    const MISSING: number | undefined = undefined, PAIR = [1, "a"] as const, ZERO = -0 * 1;
    const [{ one = 1 }, ...REST]: { one?: number }[] = [{}, { one: 2 }];
    const NESTED = mapOf([{ id: 1 }, bagOf(setOf(2), setOf(2))]);
    const CHANGED = update({ xs: [1] }, (draft) => { draft.xs.push(2); }), COPY = structuredClone(TREE);
    const BUILT = (() => { let last: number; const xs: number[] = []; for (const i of [1, 2]) xs.push((last = i)); return xs; })();`,
    `rules: { *Step({ x }) { yield { x: Mode.On + (Word.Yes === "yes" && TREE.kind === COPY.kind ? 1 : 0)
      + NATIVE.set.size + (RECORD[x] ?? 0) + KEYS.length + ALL.length + NONE.length + (MISSING ?? 0) + PAIR[0]
      + ZERO + one + REST.length + NESTED.size + CHANGED.xs.length + BUILT.length }; } }`,
  );
  expect(compileModel(file).rules).toHaveLength(1);
});

test("a mistake of the compiler's own is a refusal too", () => {
  const file = model("", "rules: { ...Object.fromEntries([1].map((k) => [`A`, add(k)])) }");
  expect(compileModel(file).rules).toHaveLength(1);
  vi.mocked(methodResult).mockImplementation((_, __, [callback], site) =>
    site.list([site.apply(callback, [site.primitive(2)])]),
  );
  expect(() => compileModel(file)).toThrow(refusalOf("n"));
});

test("an IR from the cache is held against each load", async () => {
  const file = model(
    "declare const process: { env: { MORE?: string } }; const C = { n: 1 }; const a = process.env.MORE && put(C, { n: 2 });",
    "rules: { Step: add(C.n) }",
  );
  expect((await irOf(loadModel(file), {})).rules).toHaveLength(1);
  vi.stubEnv("MORE", "1");
  await expect(irOf(loadModel(file), {})).rejects.toThrow(refusalOf("n"));
});

const refining = (declarations: string, mapping: string) =>
  writeModel({
    "model.ts": source(
      `import Spec, { LIMIT } from "./spec.js"; ${declarations}`,
      `${STEP} properties: { P: refines(Spec, { state: (s) => s, parameters: ${mapping} }) }`,
    ),
    "spec.ts": `import { defineModel } from "stdform"; export const LIMIT = { x: 9 };
      export default defineModel<{ x: number }, { n: number }>({ name: "Spec", parameters: { n: 1 },
        *init() { yield { x: 0 }; }, rules: { *Up({ x }, { n }) { if (x < LIMIT.x) yield { x: x + n }; } } });`,
  });

test("a refined model is held against the same load", () => {
  const file = refining("const a = put(LIMIT, { x: 1 });", "(same) => same");
  expect(() => compileModel(file)).toThrow(refusalOf("LIMIT"));
});

test.each([
  ["() => { const n = 7; return { n }; }", 7],
  ["({ n }) => { n -= 1; if (n > 0) n *= 5; return { n }; }", 5],
  ["(same) => same", 2],
])("the parameters of a refined model are those of the mapping %s", (mapping, value) => {
  const ir = compileModel(refining("", mapping));
  const closures = Object.assign(new Closures(ir), { parameters: { n: 2 } });
  expect(closures.of(ir.properties[0].parameters[0].value)()).toBe(value);
});

test("defaults, patterns and every argument of a callback mean what they do in JavaScript", async () => {
  const file = model(
    `const OPTIONS: { step?: number } = {};
    const by = (step = 1) => add(step);
    function late(n = 1) { if (OPTIONS.step) return add(0); return function* (s: State): Steps<State> { if (s.x < 4) yield { x: s.x + n }; }; }
    const from = ({ first }: { first: number }, more = 1) => { const n = first + more; return (x: number) => x * n; };
    const listed = [5, 6].map((_, i, all) => [\`R\${i}\${all.includes(5, 1)}\`, add(all.length + i)] as const);`,
    `rules: { By: by(OPTIONS.step), Late: late([1].find((n) => n > 1)), ...Object.fromEntries(listed),
      *Times(s) { if (s.x < 3) yield { x: from({ first: s.x })(2) }; } }`,
  );
  expect(await crosscheck(file, { against: "fast" })).toMatchObject({ states: 7, differences: [] });
});

test("a function that a step chooses among several is refused", () => {
  const file = model(
    "function pick(up: boolean) { if (up) return add(1); return add(2); }",
    "rules: { Step: (s) => pick(true)(s) }",
  );
  expect(() => compileModel(file)).toThrow("[function-value]");
});
