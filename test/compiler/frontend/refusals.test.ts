import { describe, expect, test } from "vitest";
import { compileModel } from "../../helpers/compile.js";
import { CODES } from "../../../src/compiler/frontend/source/refusals.js";
import { ModelError } from "../../../src/support/errors.js";
import { writeModel } from "../../helpers/models.js";
import { ECHOES, REWRITES } from "./refusal-cases.js";

const HEADER = `import { defineModel, equal, eventually, mapOf, type MapOf, range, setFrom, setOf, type SetOf, type Steps, update } from "stdform";
interface Point { readonly x: number; readonly y: number }
type Shape = { readonly kind: "dot" } | { readonly kind: "line"; readonly to: Point };
interface State { n: number; b: boolean; t: string; o: number | null; p: Point; q: Point | null; xs: number[]; ys: number[] | null; ps: readonly Point[]; set: SetOf<number>; map: MapOf<number, number>; shape: Shape }
const start: State = { n: 0, b: true, t: "", o: null, p: { x: 0, y: 0 }, q: null, xs: [], ys: null, ps: [], set: setOf(), map: mapOf(), shape: { kind: "dot" } };
function* init(): Steps<State> { yield start; }`;

/** A fault's code, a rule's body and any declarations. § marks where the message must point. */
const FAULTS: [code: string, body: string, declarations?: string][] = [
  ["record-identity", "if (§s.p === s.q) yield s;"],
  ["record-identity", "if (§s.xs !== s.ys) yield s;"],
  ["record-identity", "if (s.ps.§includes(s.p)) yield s;"],
  ["record-identity", "yield { ...s, n: s.ps.§indexOf(s.p) };"],
  ["record-identity", "switch (s.p) { §case s.q: yield s; }"],
  ["record-identity", "if (same(s.p, s.p)) yield s;", "const same = <T>(a: T, b: T) => §a === b;"],
  ["fraction", "yield { ...s, n: s.n §/ 2 };"],
  ["fraction", "yield { ...s, n: Math.floor(s.n §/ 2 + 1) };"],
  ["fraction", "yield { ...s, n: §0.5 };"],
  ["fraction", "yield { ...s, n: §2 ** -1 };"],
  ["fraction", "yield { ...s, n: §Math.pow(2, -1) };"],
  ["integer-range", "yield { ...s, n: §9007199254740992 };"],
  ["integer-range", "yield { ...s, n: §Infinity };"],
  ["integer-range", "yield { ...s, n: §Math.max(s.o ?? Infinity, 1) };"],
  ["unsupported", "yield { ...s, xs: s.xs.map((x, §...more) => x + more.length) };"],
  ["mutation", "const m = new Map([[1, 2]]); for (const [, v] of m) m.§delete(v); yield s;"],
  ["mutation", "const m = new Map(s.xs.map((x) => [x, s.xs])); m.get(1)!.§push(1); yield s;"],
  ["integer-range", "yield { ...s, n: §Number.MAX_VALUE };"],
  ["integer-range", "yield { ...s, n: Number(§9007199254740992n) };"],
  ["undefined", "if (§[s.o].at(s.n) === undefined) yield s;"],
  ["undefined", "if (§s.q?.x === s.o) yield s;"],
  [
    "unchecked",
    "sure(s.o !== null); yield { ...s, n: s.o };",
    "function sure(ok: boolean): §asserts ok { if (ok) return; }",
  ],
  ["unsupported", "yield { ...s, xs: s.xs.§toSorted((a, b) => a + b) };"],
  ["unsupported", "yield { ...s, xs: s.xs.§toSorted((a, b) => a - a) };"],
  ["set-order", "yield { ...s, xs: §[...s.set] };"],
  ["set-order", "yield { ...s, xs: §Array.from(s.set) };"],
  ["set-order", "const §[first] = s.set; yield { ...s, n: first };"],
  ["set-order", "for (const n of s.set) { yield { ...s, n }; §break; }"],
  ["set-order", "for (const n of s.set) { yield { ...s, n }; §return; }"],
  [
    "set-order",
    "yield { ...s, n: pick(s.set) };",
    "function pick(a: SetOf<number>) { for (const x of a) §return x; return 0; }",
  ],
  [
    "set-order",
    "yield { ...s, n: pick2(s.set) };",
    "function pick2(a: SetOf<number>) { for (const x of a) if (x > 0) { const y = x; §return y; } return 0; }",
  ],
  [
    "set-order",
    "yield { ...s, n: pick3(s.set) };",
    "function pick3(a: SetOf<number>) { for (const x of a) { if (x > 0) §return 1; else return 2; } return 0; }",
  ],
  ["mutation", "§s.n = 1; yield s;"],
  ["mutation", "s.xs.§push(1); yield s;"],
  ["mutation", "yield { ...s, xs: s.xs.§sort() };"],
  ["mutation", "§var k = 1; yield s;"],
  ["mutation", "yield { ...s, n: counter };", "let §counter = 0;"],
  ["mutation", "yield s;", "§start.n = 5;"],
  [
    "mutation",
    "yield { ...s, p: WALKER };",
    "const WALKER = { x: 1, y: 1 }; const walk = () => { §for (WALKER.x of [2]); };",
  ],
  [
    "mutation",
    "yield { ...s, p: BOX.p };",
    "const BOX = { p: { x: 1, y: 1 } }; const refill = () => (§{ ...BOX.p } = { x: 2, y: 2 });",
  ],
  ["mutation", "yield { ...s, xs: LIST };", "const LIST = [2, 1]; const sorted = LIST.§sort();"],
  [
    "mutation",
    "yield { ...s, p: HOME };",
    "const HOME = { x: 1, y: 1 }; const move = () => { §HOME.x += 1; };",
  ],
  ["truthiness", "if (§s.xs.filter((x) => x > 0)) yield s;"],
  ["unsupported", "s.xs.forEach((x) => §x);"],
  // What one name changes, another could see.
  ["mutation", "const a = [1]; const b = a; a.§push(2); yield { ...s, xs: b };"],
  ["mutation", "const a = [1]; const b = a; b.§push(2); yield { ...s, xs: a };"],
  ["mutation", "const a = s.xs; a.§push(2); yield s;"],
  ["mutation", "const t = { ...s }; t.xs.§push(2); yield t;"],
  ["mutation", "const a = [1]; yield { ...s, xs: a }; a.§push(2);"],
  [
    "mutation",
    "const a: number[] = []; for (const x of s.xs) { a.§push(x); yield { ...s, xs: a }; }",
  ],
  [
    "mutation",
    "const rows = new Array<number[]>(2).fill([]); rows[0].§push(1); yield { ...s, xs: rows[1] };",
  ],
  [
    "mutation",
    "const p = { x: 0, y: 0 }; const both = [p, p]; §both[0].x++; yield { ...s, ps: both };",
  ],
  [
    "mutation",
    "const a = [1]; for (const x of a) if (x < 3) a.§push(x + 1); yield { ...s, xs: a };",
  ],
  ["mutation", "yield update(s, (d) => { d.ys = d.xs; d.xs.§push(1); });"],
  ["mutation", "yield update(s, (d) => { const a = d.xs; d.xs = []; §a.push(1); });"],
  ["mutation", "yield update(s, (d) => { §s.n = 1; d.n = 2; });"],
  ["mutation", "const a = [1]; yield { ...s, xs: [{ a }, { a: [a.§pop()!] }][0].a };"],
  ["mutation", "let k = 0; yield { ...s, n: setOf(1, 2).sum(() => §k++) };"],
  [
    "mutation",
    "let r = { a: [1] }; const t = r; r = { ...r }; r.a.§push(2); yield { ...s, xs: t.a };",
  ],
  [
    "mutation",
    "let r = { a: [1], b: [2] }; r = { ...r, b: r.a }; r.a.§push(2); yield { ...s, xs: r.b };",
  ],
  [
    "mutation",
    "const a = { n: 1 }; const g = () => a; const h = g; const x = h(); §a.n = 4; yield { ...s, n: x.n };",
  ],
  [
    "mutation",
    "const a = { n: 1 }; const o: { p?: typeof a } = {}; const { p = a } = o; §a.n = 4; yield { ...s, n: p.n };",
  ],
  [
    "mutation",
    "const a = { n: 1 }; const g = (p = a) => { §a.n = 4; return p.n; }; yield { ...s, n: g() };",
  ],
  [
    "mutation",
    "const a = [1]; const b = a.map((x, i, all) => all); §a[0] = 7; yield { ...s, xs: b[0] };",
  ],
  [
    "mutation",
    "const a = { p: { n: 1 } }, h = a.p; function* g() { yield h.n; yield h.n; } let t = 0; for (const x of §g()) { t += x; h.n = 9; } yield { ...s, n: t };",
  ],
  [
    "mutation",
    "const a = { p: { n: 1 } }, h = a.p; const g = reader(§h); h.n = 5; yield { ...s, n: g() };",
    "function reader(r: { n: number }) { return () => r.n; }",
  ],
  [
    "mutation",
    "const z = new Set([1]); for (const k of z.values()) z.§add(2); yield { ...s, n: z.size };",
  ],
  [
    "mutation",
    "const a = [1]; for (const x of a) { const key = a.length; if (key < 5) §a[key] = x; } yield { ...s, xs: a };",
  ],
  [
    "undefined",
    "const p: { x?: number } = { x: undefined }; const o = { x: 5, ...§p }; yield { ...s, n: o.x };",
  ],
  ["unsupported", "const r: Record<string, number> = {}; §r[s.t] = 1; yield { ...s, n: r.a };"],
  ["set-order", "let k = 0; §for (const n of s.set) k = n; yield { ...s, n: k };"],
  ["set-order", "let k = 0; §for (const n of s.set) k = 2 * k + n; yield { ...s, n: k };"],
  ["set-order", "let k = 0; §for (const n of s.set) { k += n; yield { ...s, n: k }; }"],
  [
    "set-order",
    "let a = 0, b = 0; §for (const n of s.set) { a += n; b += a; } yield { ...s, n: b };",
  ],
  [
    "set-order",
    "let m = s.map; §for (const n of s.set) m = m.with(n % 2, n); yield { ...s, map: m };",
  ],
  ["set-order", "yield update(s, (d) => { §for (const n of s.set) d.xs.push(n); });"],
  [
    "set-order",
    "const r: Record<string, number> = { a: 1 }; yield { ...s, xs: §Object.values(r) };",
  ],
  [
    "undefined",
    "const r: { a?: number } = { a: s.xs.at(0) }; yield { ...s, n: Object.keys(§r).length };",
  ],
  [
    "recursive-type",
    "const v: §Bush | null = null; yield s;",
    "interface Bush { twigs: SetOf<Bush> }",
  ],
  ["string-operation", "yield { ...s, t: `a${§[s.n]}` };"],
  ["string-operation", 'if (s.t.§localeCompare("a", "sv") < 0) yield s;'],
  ["string-operation", "yield { ...s, n: -§s.t };"],
  ["string-operation", "yield { ...s, t: s.n.toString(§16) };"],
  ["set-order", 'yield { ...s, t: [...s.set].§join(",") };'],
  ["unsupported", "yield { ...s, xs: s.xs.toSorted(§(a, b) => (a % 2 < b % 2 ? -1 : 1)) };"],
  ["unsupported", "yield { ...s, xs: s.xs.§toSorted((a, b) => (`${a}` < `${b}` ? -1 : a - b)) };"],
  ["string-operation", "yield { ...s, t: s.t.§normalize() };"],
  ["mixed-types", 'const v = s.b ? 1 : "1"; if (v §== 1) yield s;'],
  ["mixed-types", "const v = s.b ? 1 : [2]; yield { ...s, xs: s.xs.§concat(v) };"],
  ["mixed-types", "const v: Mixed = 1; yield s;", "§type Mixed = number | number[] | Point;"],
  ["extra-fields", "const wide = { x: 1, y: 2, z: 3 }; yield §{ ...s, p: wide };"],
  [
    "extra-fields",
    'if (s.shape.kind === "line") yield §{ ...s, shape: { ...s.shape, kind: "dot" } };',
  ],
  ["unchecked", "yield { ...s, n: §s.o as number };"],
  ["unchecked", 'yield { ...s, p: (§s.shape as { kind: "line"; to: Point }).to };'],
  ["unchecked", "yield { ...s, xs: §Array(2).fill(null) };"],
  [
    "unchecked",
    "if (lies(s.o)) yield { ...s, n: s.o };",
    "function lies(o: number | null): §o is number { return true; }",
  ],
  [
    "unchecked",
    "if (!big(s.o)) yield s;",
    "function big(o: number | null): §o is number { return o !== null && o > 9; }",
  ],
  ["unchecked", "yield s; §// @ts-ignore"],
  ["unsupported-type", "const v: §any = null; yield { ...s, n: v };"],
  ["unsupported-type", "yield { ...s, n: loose(null) };", "const loose = (v: §any): number => v;"],
  [
    "recursion",
    "const down = (n: number): number => (n > 0 ? §down(n - 1) + down(n - 2) : 0); yield { ...s, n: down(s.n) };",
  ],
  [
    "function-value",
    "const g = idle(s); yield* g; yield* §g;",
    "function* idle(s: State): Steps<State> { yield s; }",
  ],
  [
    "function-value",
    "yield* again(once(s));",
    "function* once(s: State): Steps<State> { yield s; } function* again(g: Steps<State>): Steps<State> { for (const _ of [1, 2]) yield* §g; }",
  ],
  ["function-value", "const v = { f: §(x: number) => x }; yield s;"],
  ["function-value", "yield { ...s, xs: s.xs.map(§Math.abs) };"],
  ["unsupported", "§init();"],
  ["unchecked", "yield { ...s, n: [s].filter((t): §t is State & { o: number } => true).length };"],
  [
    "unchecked",
    'const v: Held[] = []; yield { ...s, n: v.filter((h): §h is { k: "a"; v: number } => h.k === "a").length };',
    'type Held = { k: "a"; v: number | null } | { k: "b" };',
  ],
  [
    "unchecked",
    "yield { ...s, n: over(1) };",
    "function over(n: number): number; function §over(n: number): number | null { return null; }",
  ],
  [
    "unsupported-type",
    "const first = (v: any[]): number => §v[0]; yield { ...s, n: first([s.o]) };",
  ],
  ["unsupported", "§s.set.with(1); yield s;"],
  ["mutation", "let n = 0; §console.log(n++); yield { ...s, n };"],
  ["unsupported", "yield { ...s, n: §Math.random() };"],
  ["unsupported", "const v = { §__proto__: s.p }; yield s;"],
  ["unsupported", "try { yield s; } finally §{}"],
  ["undefined", "let §n: number; if (s.b) n = 1; yield { ...s, xs: s.xs.map(() => n) };"],
  ["undefined", "let §n: number; const m = read(); n = 1; function read() { return n; }"],
  [
    "unsupported",
    "try { §for (const n of s.xs) yield { ...s, n: sure1(n) }; } catch {}",
    "function sure1(n: number) { if (n < 0) throw new Error(); return n; }",
  ],
  ["unsupported", "try { §yield { ...s, b: s.xs.some((n) => sure1(n) > 0) }; } catch {}"],
  ["unsupported", "try { let n = s.n; §while (n < 9) n += sure1(n); } catch {}"],
  ["unsupported", "try { const n = sure1(s.n); } catch (e) { yield { ...s, t: String(§e) }; }"],
  [
    "unsupported",
    "try { if (s.b) throw new RangeError(); const n = sure1(s.n); } catch (e) { if (§e instanceof RangeError) throw e; }",
  ],
  ["unsupported", "try { throw s.n; } catch (e) { if (§e instanceof Error) throw e; }"],
  [
    "mutation",
    "const xs = [0]; try { §for (const n of s.xs) xs.push(sure1(n)); } catch {} yield { ...s, xs };",
  ],
  ["unsupported", "§outer: for (const n of s.set) continue outer;"],
  ["type-error", 'yield { ...s, §n: "one" };'],
  ["type-error", "yield { ...s, n: §missing.map((x: number) => x) };"],
  ["type-error", "yield { ...s, n: §s.o + 1 };"],
];

function diagnosticsOf(source: Parameters<typeof writeModel>[0]) {
  try {
    compileModel(writeModel(source));
  } catch (error) {
    if (error instanceof ModelError) return error.diagnostics;
    throw error;
  }
  return [];
}

/** Compiles one model that has a rule for each case, and gives the refusals on the line of each. */
function refusalsOfEach(cases: readonly (readonly [body: string, declarations?: string])[]) {
  const rules = cases.map(([body, declarations = ""], i) => {
    const statements = /\byield\b/.test(body) ? body : `yield { ...s, ${body} };`;
    return `${declarations} function* R${i}(s: State): Steps<State> { ${statements} }`;
  });
  const end = `export default defineModel<State>({ name: "M", init, rules: { ${cases.map((_, i) => `R${i}`)} } });`;
  const found = diagnosticsOf([HEADER, ...rules, end].join("\n"));
  const first = HEADER.split("\n").length + 1;
  return { found, each: cases.map((_, i) => found.filter(({ line }) => line === first + i)) };
}

const version = (which: "$1" | "$2") =>
  refusalsOfEach(
    REWRITES.map(([, body, declarations = ""]) => [
      body.replace(/«(.*?)→(.*?)»/g, which),
      declarations.replace(/«(.*?)→(.*?)»/g, which),
    ]),
  );
const beforeRewriting = version("$1");

describe("a hint names a rewrite that works", () => {
  test.each(REWRITES.map(([hint, body], i) => [hint, body, i] as const))("%s: %s", (hint, _, i) => {
    expect(beforeRewriting.each[i]).toMatchObject([{ hint: expect.stringContaining(hint) }]);
  });

  test("every rewrite compiles", () => expect(version("$2").found).toEqual([]));
});

describe("one cause gives one refusal", () => {
  const { found, each } = refusalsOfEach(
    ECHOES.map(([body, declarations]) => [body.replace("§", ""), declarations?.replace("§", "")]),
  );

  test.each(ECHOES.map((one, i) => [one.join(" "), i] as const))("%s", (text, i) => {
    const marked = text.split("§").slice(1);
    expect(each[i].map(({ sourceLine, column }) => sourceLine.substr(column - 1, 3))).toEqual(
      marked.map((rest) => rest.slice(0, 3)),
    );
  });

  test("and nothing else", () => expect(found).toEqual(each.flat()));
});

describe("one run reports every fault of a model", () => {
  const lines = FAULTS.map(
    ([, body, declarations = ""], i) =>
      `${declarations} function* R${i}(s: State): Steps<State> { ${body}`,
  );
  const model = `export default defineModel<State>({ name: "M", init, rules: { ${FAULTS.map((_, i) => `R${i}`)} } });`;
  const source = [HEADER, ...lines.map((line) => `${line.replace("§", "")}\n;\n}`), model].join(
    "\n",
  );
  const found = diagnosticsOf(source);
  const lineOf = (i: number) => HEADER.split("\n").length + 3 * i + 1;

  test.each(FAULTS.map(([code, body], i) => [code, body, i] as const))("%s: %s", (code, _, i) => {
    const here = found.filter(({ line }) => line === lineOf(i));
    const [column, sourceLine] = [lines[i].indexOf("§") + 1, lines[i].replace("§", "")];
    expect(here).toMatchObject([
      { code, column, sourceLine, hint: expect.stringMatching(/\w+ .*\.$/) },
    ]);
  });

  test("and nothing else", () => expect(found).toHaveLength(FAULTS.length));

  test("each of their hints is tried in REWRITES", () => {
    const untried = found.filter(
      ({ code, hint }) => code !== "type-error" && !REWRITES.some(([part]) => hint.includes(part)),
    );
    expect(untried.map(({ hint }) => hint)).toEqual([]);
  });
});

const model = (members: string, before = "") =>
  `${HEADER}\n${before}\nexport default defineModel<State>({ name: "M", init, rules: {}, ${members} });`;
const nested = (open: string, inner: string, close: string, times: number) =>
  open.repeat(times) + inner + close.repeat(times);
const many = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");

const WHOLE_FILE_FAULTS = [
  ["syntax", "a missing bracket", model("", "function f( {")],
  ["import", "another package", `import fs from "node:fs";\n${model("")}`],
  ["import", "a missing file", `import { x } from "./gone.js";\n${model("")}`],
  ["model-shape", "no default export", HEADER],
  [
    "model-shape",
    "a state that is no record",
    'import { defineModel } from "stdform"; export default defineModel<number[]>({ name: "M", *init() {}, rules: {} });',
  ],
  [
    "unsupported",
    "a try with nothing to catch",
    model("constraint: (s) => { try { return s.map.get(1) > 0; } catch { return false; } }"),
  ],
  ["loop", "a loop with no end", model("constraint: (s) => { while (s.b); return true; }")],
  [
    "model-shape",
    "fairness of an unknown rule",
    model('properties: { P: eventually((s) => s.b, { fair: ["Nope"] }) }'),
  ],
  ["limit", "deep syntax", model(`constraint: (s) => ${nested("!(", "s.b", ")", 200)}`)],
  [
    "limit",
    "a long chain of calls",
    model(
      "constraint: (s) => f150(s.n) > 0",
      `const f0 = (n: number): number => n;\n${many(150, (i) => `const f${i + 1} = (n: number): number => f${i}(n);`)}`,
    ),
  ],
  [
    "limit",
    "a long chain of constants",
    model(
      `constraint: (s): boolean => { const c0 = s.n; ${many(450, (i) => `const c${i + 1} = c${i} + 1;`)} return c450 > 0; }`,
    ),
  ],
];

test.each(WHOLE_FILE_FAULTS)("%s: %s", (code, _, source) => {
  expect(new Set(diagnosticsOf(source).map((fault) => fault.code))).toEqual(new Set([code]));
});

test("every code has a test", () => {
  expect(new Set([...FAULTS, ...WHOLE_FILE_FAULTS].map(([code]) => code))).toEqual(new Set(CODES));
});

test("faults in several files, and in a callback of a refused call, are all reported", () => {
  const found = diagnosticsOf({
    "model.ts": model(
      "constraint: (s) => half(s.n) > [...s.set].findIndex((x) => x > 0.5)",
      'import { half } from "./lib/half.js";',
    ),
    "lib/half.ts": "export const half = (n: number) => n / 2;",
  });
  expect(found.map(({ file, code }) => [file.split(/[\\/]/).at(-1), code])).toEqual([
    ["half.ts", "fraction"],
    ["model.ts", "set-order"],
    ["model.ts", "fraction"],
  ]);
});
