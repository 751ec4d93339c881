import { expect, test } from "vitest";
import { loadModel } from "../../../../src/search/plain/load/model.js";
import { writeModel } from "../../../helpers/models.js";

/** The model's first state is what `seen` gives. */
function seenIn(files: Record<string, string>) {
  const { definition } = loadModel(
    writeModel({
      "model.ts": `import { defineModel } from "stdform"; import { seen } from "./lib.js";
        export default defineModel({ name: "M", *init() { yield { x: seen() }; }, rules: { *Stay() {} } });`,
      ...files,
    }),
  );
  return [...definition.init({})][0].x;
}

const IDS = "export const IDS = [1];\nexport const seen = () => IDS.join();\n";
const NODES = "const NODES = [{ id: 1 }];\nexport const seen = () => NODES[0].id;\n";
const COUNTER = "function counter() { let n = 1; return { up: () => ++n, get: () => n }; }\n";

test.each([
  [IDS, "class Box { constructor(public xs: number[]) {} } new Box(IDS).xs.push(2);", "1,2"],
  [IDS, "class Box { xs = IDS; add() { this.xs.push(2); } } new Box().add();", "1,2"],
  [IDS, "class Setup { [IDS.push(2)]() {} }", "1,2"],
  [IDS, "enum Late { Count = IDS.push(2) }", "1,2"],
  [IDS, "const lazy = { get it() { return IDS.push(2); } }; lazy.it;", "1,2"],
  [IDS, "const held = { IDS, add() { this.IDS.push(2); } }; held.add();", "1,2"],
  [IDS, "const get = () => IDS; const same = get(); same.push(2);", "1,2"],
  [IDS, "const { push } = IDS; Reflect.apply(push, IDS, [2]);", "1,2"],
  [IDS, "IDS.forEach((_, i, all) => { all[i] = 2; });", "2"],
  [IDS, "function add(xs = IDS) { xs.push(2); } add();", "1,2"],
  [
    "namespace N { export let n = 1; export function up() { n++; } } export const seen = () => N.n;",
    "N.up();",
    2,
  ],
  [
    "let n = 1; const api = { run() {} }; export const seen = () => api && n;",
    "api.run = () => void n++; api.run();",
    2,
  ],
  [
    "let n = 1; const Base = class { constructor() { n++; } }; export const seen = () => Base && n;",
    "class Sub extends Base {} new Sub();",
    2,
  ],
  [IDS, "[IDS[0]] = [2];", "2"],
  [NODES, "for (const node of [...NODES]) node.id = 2;", 2],
  [NODES, "const [{ ...copy }, first = NODES.at(0)!] = NODES; first.id = copy.id + 1;", 2],
  [NODES, "Object.values({ ...NODES }).filter(Boolean).map((node: any) => node.id++);", 2],
  ["let n = 1; export const seen = () => n;", "const up = () => n++; export const OLD = up();", 2],
  [`${COUNTER}const c = counter(); export const seen = () => c.get();`, "c.up();", 2],
  [
    "class K { static n = 1; static up() { this.n++; } } export const seen = () => K.n;",
    "K.up();",
    2,
  ],
  ["function f() {} f.n = 1; export const seen = () => f.n;", "Object.assign(f, { n: 2 });", 2],
  [
    "const ids = [1, 2].values(); export const seen = () => ids.next().value;",
    "const [a] = ids;",
    2,
  ],
  [
    "let n = 0; const C: { n: number } = { get n() { return ++n; } }; export const seen = () => C.n;",
    "C.n;",
    2,
  ],
  [
    "const C = Object.freeze({ ids: [1] }); export const seen = () => C.ids.length;",
    "C.ids.pop();",
    0,
  ],
])("a statement that changes what the model uses is run: %#", (used, statement, value) => {
  expect(seenIn({ "lib.ts": used + statement })).toBe(value);
});

const adding = (id: number) =>
  `import { IDS } from "./ids.js"; IDS.push(${id}); export const A = 0;`;

test("so is one in any file that Node would load, and in Node's order", () => {
  expect(
    seenIn({
      "lib.ts": `import { IDS } from "./ids.js"; IDS.push(0); export const seen = () => IDS.join();
        import { unused } from "./outer.js"; export * from "./c.js"; import "./d.js";
        import type { T } from "./never.js"; export { B } from "./e.js";
        import {} from "./f.js"; export {} from "./g.js";`,
      "ids.ts": "export const IDS = [1];",
      "outer.ts": 'import "./b.js"; export const unused = 0;',
      "b.ts": adding(2),
      "c.ts": adding(3),
      "f.ts": adding(7),
      "g.ts": adding(8),
      "d.ts": 'import * as all from "./ids.js"; all.IDS.push(4); const { IDS } = all; IDS.push(5);',
      "never.ts": `${adding(9)} export type T = 0;`,
      "e.ts": 'import { IDS } from "./lib2.js"; export const B = IDS.push(6);',
      "lib2.ts": 'export * from "./ids.js";',
    }),
  ).toBe("1,2,3,4,5,6,7,8,0");
});

test("in a circle of imports a function can be called early, but a constant cannot be read", () => {
  const circle = (early: string) =>
    seenIn({
      "lib.ts": `import { EARLY } from "./other.js"; export const LATE = 1;
        export function one() { return 1; } export const seen = () => EARLY;`,
      "other.ts": `import { LATE, one } from "./lib.js"; export const EARLY = ${early};`,
    });
  expect(circle("one()")).toBe(1);
  expect(() => circle("LATE ?? 2")).toThrow(/other\.ts:1:.*Cannot access 'LATE'/);
});

const SERVER = 'import { serve } from "server";\n';

test.each([
  "serve(IDS);",
  "serve({ options: [IDS] });",
  "IDS.forEach(serve);",
  "serve(() => IDS);",
  "serve((id: number) => IDS.push(id));",
  "if (process.env.MORE) IDS.push(2);",
  "Promise.resolve().then(() => IDS.push(2));",
  'eval("IDS.push(2)");',
  'import("./plugin.js");',
  'import "./script.js";',
  "serve(Array.prototype);",
  "for (const kind of [Array, Set]) (kind.prototype as any).join = serve;",
  "(globalThis as any).Math = serve;",
])("one that may, and cannot be run, is refused with a rewrite: %s", (statement) => {
  const plugin = 'import { IDS } from "./lib.js"; IDS.push(2);';
  expect(() =>
    seenIn({ "lib.ts": SERVER + IDS + statement, "plugin.ts": plugin, "script.js": plugin }),
  ).toThrow(/lib\.ts:4:\d+: this may change .*\[mutation\][^]*Move what the model uses/);
});

test("a server may read all that the model uses, call it, and hand out copies or frozen values", () => {
  const lib = `${SERVER}import { setOf } from "stdform";
    const [IDS, NODES, SET] = [[1], [{ id: 1 }], setOf(1)];
    const FROZEN = Object.freeze({ ids: Object.freeze([1]), size: 1 });
    enum Mode { On, Off }
    const total = (xs: readonly number[]) => xs.reduce((sum, x) => sum + x, 0);
    const plus = (n: number) => (x: number) => x + n;
    const next = plus(1);
    const api = { count: () => NODES.length };
    export const seen = () => next(total(IDS) + FROZEN.size + SET.size + Mode.On + api.count());
    serve(seen, seen(), next(1), api.count(), total(IDS), FROZEN, SET, Mode.Off, Object.values(Mode));
    serve([...IDS].sort(), IDS.map(String), NODES.map(({ id }) => id), { ...NODES[0] }, new Set(IDS));
    serve(structuredClone(NODES), JSON.stringify(NODES), \`\${IDS}\`, Object.assign({}, NODES[0]));
    for (const node of NODES) serve(node.id, IDS.includes(node.id), Math.max(...IDS));
    serve({ type: String }, (error: any) => serve(error.constructor.name), import("server"));
    class Failure extends Error { static codes = new Map<number, string>(); }
    const shared = globalThis as any; shared.pool ??= serve(Failure);
    console.log(NODES); process.exit(7);`;
  expect(seenIn({ "lib.ts": lib })).toBe(5);
});

test.each([
  ["Array.prototype.join", 'Object.getPrototypeOf([]).join = () => "2";'],
  ["Set.prototype.has", "Set.prototype.has = () => true;"],
  ["Math.max", "const M = Math; M.max = Math.min;"],
  ["SetOf.prototype.has", 'import { SetOf } from "stdform"; SetOf.prototype.has = () => true;'],
])("a change to %s is refused, and undone", (name, statement) => {
  expect(() => seenIn({ "lib.ts": IDS + statement })).toThrow(`changes ${name}, which is built in`);
  expect([[1].join(), Math.max(1, 2)]).toEqual(["1", 2]);
});
