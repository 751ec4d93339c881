import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { lintModel } from "../../helpers/compile.js";
import { example, writeModel } from "../../helpers/models.js";

const HEADER = `import { defineModel, range, type SetOf, setOf, type Steps } from "stdform";
interface State { n: number; xs: number[]; set: SetOf<number> }
function* hop(s: State): Steps<State> { yield { ...s, n: 1 }; }`;
const INIT = "name: 'M', *init() { yield { n: 0, xs: [], set: setOf() }; }";

/** Words of the message, a rule's body and any declarations. § marks where it must point. */
const MISTAKES: [words: string, body: string, declarations?: string][] = [
  ["yields nothing", "§hop(s);"],
  ["yields nothing", "while (s.n > 0) try { s.n > 1 && §hop(s); } finally {}"],
  ["yields nothing", "void §hop(s);"],
  ["yields nothing", "const next = §hop(s);"],
  ["yields nothing", "s.xs.forEach(() => §hop(s));"],
  ["yields nothing", "s.xs.forEach(() => { §hop(s); });"],
  ["yields nothing", "[s].forEach(§hop);"],
  ["yields nothing", "s.xs.forEach(§function* () { yield s; });"],
  ["yields nothing", "§s.xs.map(() => hop(s));"],
  ["yields nothing", "relay(s);", "function relay(s: State): void { §hop(s); }"],
  ["yields a generator", "yield §hop(s);"],
  ["yields a generator", "yield* §[s].map(hop);"],
  ["returns is lost", "return §hop(s);"],
  ["returns is lost", "if (s.n) return §{ ...s, n: 2 };"],
  ["not used", "§s.set.with(1); yield s;"],
  ["not used", "(§{ ...s, n: 1 });"],
  ["not used", "let k = 0; §k === 1;"],
  ["not used", "s.xs.forEach((x) => §s.set.with(x));"],
  ["not used", "yield loose(s);", "function loose(s) { §s.set.without(1); return s; }"],
  [
    "not used",
    "§sent(s);",
    "function sent(s: State) { if (s.n < 0) throw 1; const xs = [...s.xs]; xs.push(1); return { ...s, xs }; }",
  ],
  ["never found", "if ([{ n: s.n }].includes(§{ n: 1 })) yield s;"],
  ["never found", "if ([[s.n]].indexOf(§[1]) < 0) yield s;"],
  ["counts as true", "if (s.xs.every((x) => §s.xs.filter((y) => y > x))) yield s;"],
  ["counts as true", "if (s.n > 0 && §s.set.filter((x) => x > 1)) yield s;"],
  ["until it is called", "if (!§s.set.isEmpty) yield s;"],
  ["chance", "yield { ...s, n: §Math.random() };"],
  ["chance", 'yield { ...s, n: §(globalThis as any).Math["random"]() };'],
  ["chance", "yield { ...s, n: §random() };", "const { random } = Math;"],
  ["chance", "yield { ...s, n: SEED };", "const SEED = §Math.random();"],
  ["chance", "yield { ...s, n: drawn };", "let drawn = 0; drawn = §Math.random();"],
  ["chance", "yield { ...s, n: §crypto.randomUUID().length };"],
  [
    "chance",
    "yield { ...s, n: new Die().roll() };",
    "class Die { roll() { return §Math.random(); } }",
  ],
  ["clock", "yield { ...s, n: §Date.now() };"],
  ["clock", "yield { ...s, n: +§new Date() };"],
  ["clock", "yield { ...s, n: §performance.now() };", "declare const performance: any;"],
  ["clock", "yield { ...s, n: Number(§process.hrtime.bigint()) };"],
  ["changes id,", "yield { ...s, n: §id++ };", "let id = 0;"],
  ["changes a,", "§[a] = [s.n + a];", "let a = 0;"],
  ["changes seen,", "if (!seen.has(s.n)) §seen.add(s.n);", "const seen = new Set<number>();"],
  ["changes box,", "const { inner } = box; §inner.n++;", "const box = { inner: { n: 0 } };"],
  [
    "changes memo,",
    "put(memo);",
    "const memo = new Map(); function put(m: Map<number, number>) { §m.set(1, m.size); }",
  ],
  [
    "changes ids,",
    "yield { ...s, n: ids.take() };",
    "class Ids { n = 0; take() { return §this.n++; } } const ids = new Ids();",
  ],
  [
    "changes left,",
    "yield* twice(s);",
    "const limited = (left: number) => function* (s: State) { if (§left-- > 0) yield s; }; const twice = limited(2);",
  ],
  [
    "changes k,",
    "yield { ...s, n: fresh() };",
    "const fresh = (() => { let k = 0; const bump = () => §++k; return () => bump(); })();",
  ],
  ["changes globalThis,", "§(globalThis as any).last = s.n;"],
  ["uses up", "for (const n of §KEYS) yield { ...s, n };", "const KEYS = [1, 2].keys();"],
  ["uses up", "yield* §ONCE;", "const ONCE: Iterable<State> = hop(null!);"],
];

/** Untranslated, but the same on every run. */
const HARMLESS: [body: string, declarations?: string][] = [
  ["yield { ...s, xs: (s.n > 0 && s.xs.filter((x) => x > 1)) || [] };"],
  ["if (setOf({ n: 1 }).has({ n: s.n }) && s.xs.filter((x) => x > 1).length) yield s;"],
  ["let sum = 0; for (const x of s.xs) sum += x; s.xs.forEach((x) => (sum += x)); yield s;"],
  ["const out: number[] = []; s.xs.map((x) => out.push(x)); out.sort(); yield s;"],
  ["const mine = new Map<number, number[]>(); mine.set(1, []); mine.get(1)!.push(2);"],
  ["const from = Date.now(); console.log(s, Date.now() - from, Math.random());"],
  ["steps++; trail.push(s.n); console.log(steps);", "let steps = 0; const trail: number[] = [];"],
  ["yield { ...s, n: LIMIT + new Date(0).getTime() };", "let LIMIT = 1; LIMIT += 2;"],
  [
    "yield { ...s, n: TABLE.get(1)! };",
    "const TABLE = new Map<number, number>(); function fill(n: number) { TABLE.set(n, n); } [1, 2].forEach(fill);",
  ],
  [
    "yield { ...s, n: total(s.xs) + TOTAL };",
    "function total(xs: number[]) { let t = 0; xs.forEach((x) => { t += x; }); return t; } const TOTAL = total([1]);",
  ],
  [
    "yield { ...s, n: SQUARES[0] };",
    "function times(n: number, f: (i: number) => void) { while (n--) f(n); } const SQUARES = (() => { const all: number[] = []; times(3, (i) => all.push(i * i)); return all; })();",
  ],
  ["positive(s.n);", "function positive(n: number) { if (n < 0) throw new Error(); return n; }"],
  ["grow([]);", "function grow(xs: number[]) { xs.push(1); return xs.length; }"],
  ["void s; s satisfies State; const steps = hop(s); yield* steps; return yield* hop(s);"],
  ["const n = yield* counted(s);", "function* counted(s: State) { yield s; return s.n; }"],
  ["for (const g of ways(s)) yield* g;", "function* ways(s: State) { yield hop(s); }"],
  ["const Date = { now: () => 1 }; yield { ...s, n: Date.now() };"],
  ["const tally = new Tally(); tally.up();", "class Tally { n = 0; up() { return ++this.n; } }"],
  ["yield s;", "function neverCalled() { return Math.random(); }"],
];

function lintRules(rules: readonly (readonly [string, string?])[]) {
  const lines = rules.map(
    ([body, declarations = ""], i) =>
      `${declarations} function* R${i}(s: State): Steps<State> { ${body} }`,
  );
  const model = `export default defineModel<State>({ ${INIT}, rules: { ${rules.map((_, i) => `R${i}`)} } });`;
  const { mistakes } = lintModel(
    writeModel([HEADER, ...lines, model].join("\n").replaceAll("§", "")),
  );
  const at = (i: number) =>
    mistakes.filter(({ line }) => line === HEADER.split("\n").length + i + 1);
  return { lines, mistakes, at };
}

describe("a mistake is found", () => {
  const { lines, mistakes, at } = lintRules(MISTAKES.map(([, ...rule]) => rule));
  test.each(MISTAKES.map(([words, body], i) => [words, body, i] as const))(
    "%s: %s",
    (words, _, i) =>
      expect(at(i)).toMatchObject([
        { message: expect.stringContaining(words), column: lines[i].indexOf("§") + 1 },
      ]),
  );
  test("and nothing else", () => expect(mistakes).toHaveLength(MISTAKES.length));
});

test("what is merely untranslated is no mistake", () => {
  expect(lintRules(HARMLESS).mistakes).toEqual([]);
});

test("the chart and the defaults may use anything", () => {
  const model = writeModel(`${HEADER}
    let drawn = 0;
    const label = () => String(Date.now() + drawn++);
    const extras = { chart: () => [{ kind: "note", at: 1, label: label() }] as const };
    export default defineModel<State, { k: number }>({ ${INIT}, rules: { hop }, ...extras,
      parameters: { k: Math.round(Math.random()) } });`);
  expect(lintModel(model)).toEqual({ complete: true, mistakes: [], unused: [], bounded: [] });
});

test("a mistake is found in another file, and behind computed rules", () => {
  const model = writeModel({
    "model.ts": `${HEADER} import * as lib from "./lib.js";
      const rules = Object.fromEntries([1, 2].map((i) => [i, function* (s: State) { if (lib.turn() > i) yield* hop(s); }]));
      export default defineModel<State>({ ${INIT}, rules });`,
    "lib.ts": "let turns = 0;\nexport const turn = () => ++turns;",
  });
  expect(lintModel(model).mistakes).toMatchObject([
    { file: path.join(model, "../lib.ts"), line: 2, code: "mutation" },
  ]);
});

test("the generators of states that nothing uses are named, but not a library's", () => {
  const model = writeModel({
    "model.ts": `${HEADER} import { Wanted, Used } from "./lib.js";
      function* Fail(s: State) { yield { ...s, n: -1 }; }
      const make = (n: number) => function* (s: State): Steps<State> { yield { ...s, n }; };
      const faults = { *Lose(s: State): Steps<State> { yield s; } };
      function* numbers() { yield 1; }
      export default defineModel<State>({ ${INIT}, rules: { Used, *Go(s) {
        function* inner(): Steps<State> { yield s; }
        yield* hop(s); } } });`,
    "lib.ts": `${HEADER}
      function* Orphan(s: State): Steps<State> { yield s; }
      export function* Used(s: State): Steps<State> { yield s; }
      export function* Wanted(s: State): Steps<State> { yield s; }
      export function* Offered(s: State): Steps<State> { yield* hop(s); }`,
  });
  const names = lintModel(model).unused.map(({ name }) => name);
  expect(names).toEqual(["Orphan", "Wanted", "Fail", "make", "Lose", "inner"]);
});

test.each([BUNDLED_MODEL, example("paxos"), example("peterson")])("%s is clean", (file) => {
  expect(lintModel(file)).toEqual({ complete: true, mistakes: [], unused: [], bounded: [] });
});

test("a clone is not refused for a caller that the model does not use", () => {
  const lintWith = (imported) =>
    lintModel(
      writeModel({
        "model.ts": `import { defineModel } from "stdform";
          import { ${imported} as next, type Stock } from "./service.js";
          export default defineModel<Stock>({ name: "M", *init() { yield { rows: [{ n: 0 }] }; },
            rules: { *Take(s) { yield next(s); } } });`,
        "service.ts": `export interface Stock { rows: { n: number }[] }
          export function take(stock: Stock) { const next = structuredClone(stock); next.rows[0].n++; return next; }
          export const twice = ({ rows: [row] }: Stock) => take({ rows: [row, row] });`,
      }),
    ).mistakes.map(({ code }) => code);
  expect(lintWith("take")).toEqual([]);
  expect(lintWith("twice")).toEqual(["mutation"]);
});
