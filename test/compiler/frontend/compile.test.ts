import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { compileModel } from "../../helpers/compile.js";
import type { ModelIR } from "../../../src/compiler/ir/model.js";
import { visitExpr, visitSteps } from "../../../src/compiler/ir/walk.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { example, writeModel } from "../../helpers/models.js";
import { faultsOf } from "./well-formed.js";

const names = (parts: readonly { name: string }[]) => parts.map((part) => part.name);
const withoutPlaces = (ir: ModelIR) =>
  JSON.stringify(ir, (key, value) => (key === "span" ? undefined : value));

describe("the consensus model", () => {
  const ir = compileModel(BUNDLED_MODEL);
  const SR7 = ir.rules[6];

  test("is well formed, and the check can fail", () => {
    expect(faultsOf(ir)).toEqual([]);
    expect(faultsOf({ ...ir, functions: ir.functions.toReversed() })).not.toEqual([]);
  });

  test("keeps its names, order, comments and places", () => {
    expect(names(ir.rules).join(" ")).toBe(
      "SR1 SR2 SR3 SR4 SR5 SR6 SR7 SR8 SR9 SR10 SR11 W1 W2 W3 OK",
    );
    expect(names(ir.parameters)).toEqual(["n", "budget", "values"]);
    expect(ir.doc).toMatch(/^Chandra and Toueg's.*\nof Wagner/);
    expect(ir.state.fields[0]).toMatchObject({
      name: "live",
      doc: "The agents that have not crashed.",
    });
    expect(SR7.doc).toMatch(/^An agent other than the trusted immortal crashes/);
    const line = readFileSync(SR7.span.file, "utf8").split("\n")[SR7.span.line - 1];
    expect(line).toContain("function* SR7");
  });

  test("has no parameters object, and nothing that is only run", () => {
    expect(names(ir.functions.find((f) => f.name === "broadcast1")!.parameters)).toEqual([
      "q",
      "r",
      "delta",
    ]);
    expect(names(ir.functions)).not.toContain("messageEvents");
    expect(names(ir.types)).not.toContain("Params");
  });

  test("has a spread of the state as an update of the changed fields", () => {
    const changed: string[][] = [];
    visitSteps(
      ir.rules.at(-1)!.body,
      (node) => node.kind === "update" && changed.push(names(node.fields)),
    );
    expect(changed).toEqual([["wj"]]);
  });
});

test.each(readdirSync(path.join(PACKAGE_ROOT, "examples")))(
  "the example %s is well formed",
  (name) => {
    expect(faultsOf(compileModel(example(name)))).toEqual([]);
  },
);

const SMALL = `import { defineModel } from "stdform";
/** Zählt. */
interface State { readonly größe: number; readonly wort: "é" | "ü" }
export default defineModel<State>({
  name: "M",
  *init() { yield { größe: 0, wort: "é" }; },
  rules: {
    /** Wächst
     * einmal. */
    *Wächst(s) { if (s.größe < 1) yield { größe: 1, wort: "ü" }; },
  },
});
`;

test("a file's encoding, line ends and path change nothing", () => {
  const clean = compileModel(writeModel(SMALL));
  expect(clean.rules[0]).toMatchObject({ name: "Wächst", doc: "Wächst\neinmal." });
  const windows = `\ufeff${SMALL.replaceAll("\n", "\r\n")}`;
  const variants = [{ "a b/é [1].mts": windows }, { "model.ts": Buffer.from(windows, "utf16le") }];
  for (const files of variants)
    expect(withoutPlaces(compileModel(writeModel(files)))).toBe(withoutPlaces(clean));
});

test("imports of every form are followed, and two functions of one name stay apart", () => {
  const ir = compileModel(
    writeModel({
      "model.ts": `import { defineModel as define } from "stdform";
        import * as lib from "./lib";
        import twice, { type State } from "./lib/b.ts";
        const next = (n: number) => n + 2;
        export default define<State>({
          name: "M",
          init: lib.init,
          rules: { *Go(s) { yield { n: (next(s.n) + lib.next(s.n) + twice(lib.ONE)) % 5 }; } },
          instances: [1, 2].sort().map(() => ({})),
        });`,
      "lib/index.ts": 'export * from "./a.js"; export { start as init } from "./b.js";',
      "lib/a.ts": "export const ONE = 1; export function next(n: number) { return n + ONE; }",
      "lib/b.ts": `export interface State { readonly n: number }
        export function* start() { yield { n: 0 }; }
        export default function twice(n: number) { return 2 * n; }`,
    }),
  );
  expect(names(ir.functions).sort()).toEqual(["ONE", "next", "next2", "twice"]);
  expect(faultsOf(ir)).toEqual([]);
});

test("early exits do not copy what follows them", () => {
  const sizeWith = (exits: number) => {
    const lines = Array.from(
      { length: exits },
      (_, i) => `if (s.n > ${i}) { if (s.m === ${i}) return s.n < s.m; }`,
    );
    const ir = compileModel(
      writeModel(`import { defineModel } from "stdform";
        export default defineModel<{ n: number; m: number }>({
          name: "M", *init() { yield { n: 0, m: 0 }; }, rules: { *Stay(s) { yield s; } },
          constraint: (s) => { ${lines.join("\n")} return s.n > 0; },
        });`),
    );
    let size = 0;
    visitExpr(ir.constraint!.body, () => size++);
    return size;
  };
  expect(sizeWith(40)).toBeLessThanOrEqual(10 * sizeWith(4));
});
