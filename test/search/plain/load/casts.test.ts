import path from "node:path";
import { describe, expect, test } from "vitest";
import { TransitionSystem } from "../../../../src/search/plain/transition-system.js";
import { search } from "../../../../src/search/plain/explore.js";
import { compileModel } from "../../../helpers/compile.js";
import { explore } from "../../../../src/index.js";
import { resolveInstance } from "../../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../../src/search/plain/load/model.js";
import { compileIsabelle } from "../../../../src/compiler/targets/isabelle/generate.js";
import { runTlc } from "../../../../src/tools/tlc/run.js";
import { both } from "../../fast/both.js";
import { faultsOf } from "../../../compiler/frontend/well-formed.js";
import { editFile, writeModel } from "../../../helpers/models.js";
import { favourStartUp, prepare, tlc } from "../../../helpers/tlc.js";

favourStartUp();

const HEADER = `import { defineModel, equal, mapOf, type MapOf, setOf, type SetOf, type Steps } from "stdform";
import type { Bit } from "./types.js";
interface State { n: number; b: boolean }
const same = <T>(value: T): boolean => equal(value, value);`;

/** Each is true while `n` is 0 or 1, and false at 2. */
const COMPILED: [expression: string, declarations?: string][] = [
  ["n as Bit"],
  ["<0 | 1>n"],
  ["(n < 2) as true"],
  ["(n === 0 ? null : n) as Bit | null"],
  ["({ a: { b: n }, c: n }) as { a: { b: Bit }; c: number }"],
  ["[0, 1].map((k) => k * n) as Bit[]"],
  ["[n, n] as [number, Bit]"],
  ["setOf(n) as SetOf<Bit>"],
  ["mapOf([n, 0]) as MapOf<Bit, number>"],
  ["mapOf([0, n]) as MapOf<number, Bit>"],
  ["({ a: n, b: n > 0 }) as { a: 0; b: false } | { a: 1 | 2; b: false } | { a: 1; b: true }"],
  ["n as Bit & { brand: 'bit' }"],
  ["row(n)", "const row = (n: number): Bit[] => Array(2).fill(n);"],
  [
    "put({ x: 0, y: 0 }, s.b ? 'x' : 'y', n)",
    "const put = (r: Record<'x' | 'y', Bit>, k: 'x' | 'y', n: number) => ({ ...r, [k]: n });",
  ],
  ["only<Bit>(n)", "function only<T extends number>(n: number): T { return n as T; }"],
  [
    "[outer<Bit>(n), inner<number>(7)]",
    "const inner = <T extends number>(n: number) => n as T; const outer = <U extends number>(n: number) => inner<U>(n);",
  ],
];

/** The compiler refuses these, so only the plain run meets them. */
const ONLY_RUN: typeof COMPILED = [
  ["n as unknown as Bit"],
  ["same<Bit>(n as any)"],
  ["['a', 'b', 'c'][n] as 'a' | 'b'"],
  ["({ kind: 'x', n }) as { kind: 'x'; n: Bit } | { kind: 'y' }"],
  ["[n].filter(isBit)", "const isBit = (n: number): n is Bit => n >= 0;"],
  ["[n].filter(small)", "function small(n: number): n is Bit { return n < 3; }"],
  ["(sure(n), n)", "function sure(n: number): asserts n is Bit { if (n > 2) throw new Error(); }"],
  ["id(n)", "const id = ((n: number) => n) as (n: number) => Bit;"],
];

function modelOf(cases: typeof COMPILED) {
  const lines = cases.map(
    ([expression, declarations = ""], i) =>
      `${declarations} function* R${i}(s: State): Steps<State> { const { n } = s; if (n < 3) yield { n: n + 1, b: same(${expression}) }; }`,
  );
  const rules = cases.map((_, i) => `R${i}`);
  const model = `export default defineModel<State>({ name: "M", *init() { yield { n: 0, b: true }; }, rules: { ${rules} } });`;
  return writeModel({
    "model.ts": [HEADER, ...lines, model].join("\n"),
    "types.ts": "export type Bit = 0 | 1;",
  });
}

const lineOf = (i: number) => HEADER.split("\n").length + i + 1;
const indexed = (cases: typeof COMPILED) => cases.map(([text], i) => [text, i] as const);
const stopsAt = (i: number) => new RegExp(`model.ts:${lineOf(i)}:[^]*is not of type[^]*n = 2`);

describe("a false cast stops at its line", () => {
  const file = modelOf(COMPILED);
  const { ir, agreed } = both(file);

  test("in a well-formed IR", () => expect(faultsOf(ir)).toEqual([]));

  test.each(indexed(COMPILED))("in both engines: %s", async (_, i) => {
    expect(await agreed({ rules: [`R${i}`] })).toEqual({
      exitCode: 2,
      error: expect.stringMatching(stopsAt(i)),
    });
  });

  test.each([0, 9, 13])("in TLC: case %i", async (i) => {
    const { instance } = prepare(file, { rules: [`R${i}`] });
    await expect(runTlc(ir, instance, { tlc }, { workers: 1 })).rejects.toThrow(
      `model.ts:${lineOf(i)}`,
    );
  });
});

describe("outside the subset", () => {
  const file = modelOf(ONLY_RUN);
  const model = loadModel(file);

  test.each(indexed(ONLY_RUN))("a false claim stops the plain run: %s", async (_, i) => {
    const instance = resolveInstance(model, { rules: [`R${i}`] });
    await expect(search(model, instance, {})).rejects.toThrow(stopsAt(i));
  });

  test.each([
    ["id(n)", "const id = ((n: number) => n) as (n: number) => Bit;"],
    ["[n].filter(isBit)", "const isBit = (n: number): n is Bit => n < 2;"],
    [
      "[via<Bit>(n, (b) => b), via<number>(7, (k) => k)]",
      "const via = <T extends number>(n: number, f: (t: T) => number) => f(n as T);",
    ],
  ])("the compiler refuses what it cannot check: %s", (expression, declarations) => {
    expect(() => compileModel(modelOf([[expression, declarations]]))).toThrow("[unchecked]");
  });

  test("a record may be cast before it is filled, or to look at its tag", () => {
    const lenient = loadModel(
      modelOf([
        ["Object.assign({} as Record<'x', Bit>, { x: 1 })"],
        ["(({ kind: String(n) }) as { kind: 'ask'; bit: Bit }).kind"],
      ]),
    );
    const system = new TransitionSystem(lenient, resolveInstance(lenient));
    expect(system.successors({ n: 2, b: true })).toHaveLength(2);
  });
});

test.each(["Bit", 'import("./more.js").Bit'])(
  "a change to %s in its file is seen",
  async (type) => {
    const file = writeModel({
      "model.ts": `${HEADER}
      export default defineModel<State>({ name: "M", *init() { yield { n: (1 + 1) as ${type}, b: true }; }, rules: { *Stay(s) { yield s; } } });`,
      "types.ts": "export type Bit = 0 | 1 | 2;",
      "more.ts": "export type Bit = 0 | 1 | 2;",
    });
    const run = async (model = loadModel(file)) => search(model, resolveInstance(model), {});
    expect((await run()).states).toBe(1);
    editFile(path.join(file, type === "Bit" ? "../types.ts" : "../more.ts"), " | 2", "");
    await expect(run()).rejects.toThrow("2 is not of type");
  },
);

test("in Isabelle a cast is its operand", () => {
  const file = modelOf(COMPILED.filter(([text]) => !text.includes("false")));
  const checked = compileModel(file);
  editFile(path.join(file, "../types.ts"), "0 | 1", "number");
  const believed = compileModel(file);
  expect(checked).not.toEqual(believed);
  expect(compileIsabelle(checked).files).toEqual(compileIsabelle(believed).files);
});

test("a parameter is held to its literal type", async () => {
  const file = writeModel(`import { defineModel } from "stdform";
    export default defineModel<{ n: 0 | 1 }, { first: 0 | 1 }>({ name: "M", parameters: { first: 0 },
      *init({ first }) { yield { n: first }; }, rules: { *Stay(s) { yield s; } } });`);
  expect((await explore(file, { parameters: { first: 1 } })).ok).toBe(true);
  await expect(explore(file, { parameters: { first: 2 } })).rejects.toThrow("2 is not of type");
});
