import { setOf } from "../../src/runtime/index.js";
import { writeModel } from "./models.js";

const HELPERS = `
export function* pick(s, options) { for (const x of options) yield { ...s, n: x }; }
export function* count(s, depth) {
  if (depth === 0) yield s;
  else for (const d of [depth]) yield* count(s, d - 1);
}
export function* answer(s) { for (const k of [1]) yield s; return 7; }
export function* guarded(s, log) { try { for (const k of [1, 2]) yield s; } finally { log.push(1); } }`;

const PRELUDE = `
const among = (options) => function* (s) { for (const option of options) yield s; };
const Named = eachOf(() => [4], function* (s, who) { for (const k of [1]) yield s; });
const methods = { *go(s, who) { yield s; } };
const FALLBACK = 9;
class Thing {}
function draftsOf(value) { let kept; update(value, (draft) => { kept = draft; }); return kept; }`;

/** Each row has a rule, or the body of one, and the choices of each of its steps. */
export const GROUPS: Record<string, [string, string, object[]][]> = {
  loops: [
    ["no loop", "yield s;", [{}]],
    ["for-of", "for (const a of [1, 2]) yield s;", [{ a: 1 }, { a: 2 }]],
    ["for-in", "for (const key in { p: 1, q: 2 }) yield s;", [{ key: "p" }, { key: "q" }]],
    ["counted", "for (let i = 0, j = 5; i < 1; i++) yield s;", [{ i: 0, j: 5 }]],
    ["var", "for (var i = 0; i < 2; i += 1) yield s;", [{ i: 0 }, { i: 1 }]],
    ["declared outside", "let i; for (i = 3; i < 4; i++) yield s;", [{ i: 3 }]],
    ["only incremented", "let i = 3; for (; i < 4; ++i) yield s;", [{ i: 3 }]],
    [
      "assigned by a pattern",
      "let b, c; for ({ a: b, c } of [{ a: 1, c: 2 }]) yield s;",
      [{ b: 1, c: 2 }],
    ],
    ["changed in the body", "for (let a of [1]) { a += 5; yield s; }", [{ a: 1 }]],
    [
      "while has no variables",
      "let i = 0; while (i++ < 1) for (const a of [1]) yield s;",
      [{ a: 1 }],
    ],
    ["nested", 'for (const a of [1]) if (a) for (const b of ["x"]) yield s;', [{ a: 1, b: "x" }]],
    [
      "a pattern",
      "for (const [a, { b: c, ...d }] of [[1, { b: 2, e: 3 }]]) yield s;",
      [{ a: 1, c: 2, d: { e: 3 } }],
    ],
    [
      "ended",
      "for (const a of [1]) yield s; for (const b of [2]) continue; yield s;",
      [{ a: 1 }, {}],
    ],
    [
      "labelled",
      "out: for (const a of [1, 2]) for (const b of [3, 4]) { yield s; continue out; }",
      [
        { a: 1, b: 3 },
        { a: 2, b: 3 },
      ],
    ],
    [
      "in a switch and a try",
      "for (const a of [1]) switch (a) { case 1: try { yield s; } finally {} }",
      [{ a: 1 }],
    ],
  ],
  names: [
    ["shadowed by a constant", "for (const a of [1]) { const a = 2; yield { n: a }; }", [{ a: 1 }]],
    [
      "shadowed by a loop",
      "for (const a of [1]) for (const a of [2]) yield s;",
      [{ a: 1, a_2: 2 }],
    ],
    [
      "with the suffix taken",
      "for (const a of [1]) for (const a of [2]) for (const a_2 of [3]) yield s;",
      [{ a: 1, a_3: 2, a_2: 3 }],
    ],
    ["__proto__", "for (const __proto__ of [{ a: 1 }]) yield s;", [{ ["__proto__"]: { a: 1 } }]],
  ],
  delegation: [
    [
      "to an imported helper",
      "for (const a of [1]) yield* pick(s, [5, 6]);",
      [
        { a: 1, x: 5 },
        { a: 1, x: 6 },
      ],
    ],
    ["to a recursive one", "yield* count(s, 3);", [{ d: 3, d_2: 2, d_3: 1 }]],
    ["to an array", "for (const a of [1]) yield* [...pick(s, [5])];", [{ a: 1 }]],
    ["to a rule from eachOf", "yield* Named(s, {});", [{ who: 4, k: 1 }]],
    [
      "with a result",
      "const n = yield* answer(s); for (const a of [n]) yield s;",
      [{ k: 1 }, { a: 7 }],
    ],
    [
      "left early",
      "const log = []; function* outer() { yield* guarded(s, log); } for (const t of outer()) break; for (const ended of log) yield s;",
      [{ ended: 1 }],
    ],
    ["not by a loop over a generator", "for (const t of pick(s, [5])) yield t;", [{ t: { n: 5 } }]],
    ["not by a generator in the operand", "yield [...pick(s, [5])][0];", [{}]],
    ["by a function that returns a generator", "=(s) => pick(s, [5])", [{ x: 5 }]],
    ["not by one that returns an array", "=(s) => [...pick(s, [5])]", [{}]],
    ["from a factory", '=among(["l", "r"])', [{ option: "l" }, { option: "r" }]],
  ],
  eachOf: [
    ["a generator", "=Named", [{ who: 4, k: 1 }]],
    [
      "an arrow",
      "=eachOf(() => [1, 2], (s, p) => pick(s, [p + 4]))",
      [
        { p: 1, x: 5 },
        { p: 2, x: 6 },
      ],
    ],
    ["a method", "=eachOf(() => [1], methods.go)", [{ who: 1 }]],
    [
      "a pattern",
      "=eachOf(() => [[1, { to: 2 }]], function* (s, [from, { to }]) { yield s; })",
      [{ from: 1, to: 2 }],
    ],
    ["a repeated name", "=eachOf(() => [1], (s, x) => pick(s, [5]))", [{ x: 1, x_2: 5 }]],
    [
      "no parameter",
      "=eachOf(() => [1], (s) => pick(s, [5].map((a, b) => a)))",
      [{ argument: 1, x: 5 }],
    ],
    ["a bound function", "=eachOf(() => [1], methods.go.bind(null))", [{ argument: 1 }]],
    [
      "a default from outside",
      "=eachOf(() => [{}], function* (s, { a = FALLBACK }) { yield s; })",
      [{ argument: {} }],
    ],
  ],
  values: [
    ["a set", "for (const a of [setOf(1)]) yield s;", [{ a: setOf(1) }]],
    ["null, but not undefined", "for (const a of [null, undefined]) yield s;", [{ a: null }, {}]],
    [
      "no values",
      "for (const a of [pick, new Thing(), new Set(), 0.5, Symbol(), [pick]]) yield s;",
      Array(6).fill({}),
    ],
    [
      "a record with a function",
      'for (const a of [{ name: "f", run() {} }]) yield s;',
      [{ a: { name: "f" } }],
    ],
    [
      "a getter is not run",
      "let n = 0; for (const a of [{ get b() { return n++; } }]) yield { n };",
      [{ a: {} }],
    ],
    ["a cycle", "const a = {}; a.l = a.r = a; for (const b of [a]) yield s;", [{}]],
    [
      "changed later",
      "for (const a of [{ b: [1] }]) { a.b.push(2); yield s; a.b.push(3); }",
      [{ a: { b: [1] } }],
    ],
    [
      "drafts",
      "for (const a of draftsOf({ all: [{ b: 1 }, setOf(2)] }).all) yield s;",
      [{ a: { b: 1 } }, { a: setOf(2) }],
    ],
    [
      "keys in two orders",
      "for (const a of [{ u: 1, v: 2 }, { v: 2, u: 1 }]) yield s;",
      Array(2).fill({ a: { u: 1, v: 2 } }),
    ],
  ],
};

const ruleText = (text: string) => (text[0] === "=" ? text.slice(1) : `function* (s) { ${text} }`);
const rules = Object.entries(GROUPS).flatMap(([group, rows]) =>
  rows.map(([name, text]) => `"${group} ${name}": ${ruleText(text)},`),
);

/** A model with a rule for each row, and the rule `late`, which throws after two steps. */
export const choiceModel = () =>
  writeModel({
    "model.ts": `import { eachOf, setOf, update } from "stdform";
import { answer, count, guarded, pick } from "./helpers.js";
${PRELUDE}
export default { name: "M", *init() { yield { n: 0 }; }, rules: {
${rules.join("\n")}
*late(s) { for (const a of [1, 2]) yield { n: 1 }; throw new Error("late"); },
} };`,
    "helpers.ts": HELPERS,
  });
