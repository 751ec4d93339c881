import { copyFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { compileModel } from "../../helpers/compile.js";
import { crosscheck, explore } from "../../../src/index.js";
import { editFile, example, scratchFolder, writeModel } from "../../helpers/models.js";

const MODEL = `import { defineModel } from "stdform";
import { next } from "@server/counter";
export default defineModel<{ x: number }>({
  name: "M",
  *init() { yield { x: 0 }; },
  rules: { *Step({ x }) { yield { x: next(x) }; } },
});`;

const SERVER = `import express from "express";
import { readFileSync } from "node:fs";
import { LIMITS, connect } from "../shared/index.js";
import "./styles.css";

let requests = 0;
export const next = (x: number): number => (x + 1) % LIMITS.size;
export class Counter { async load() { return JSON.parse(readFileSync("count", "utf8")) / 2; } }
const app = express({ ...LIMITS });
app.get("/", (_, response) => response.send(\`\${requests++} \${next(Date.now())}\`));
const copy = { ...LIMITS }; copy.size = 9; app.set("limits", copy);
await connect();
process.exit(7);
`;

const project = (more = "") =>
  writeModel({
    "spec/model.ts": MODEL,
    "tsconfig.json": '{ "extends": "./base.json", /* a comment */ }',
    "base.json": '{ "compilerOptions": { "paths": { "@server/*": ["./src/server/*"] } } }',
    "src/server/counter.ts": SERVER + more,
    "src/shared/index.ts": 'export * from "./limits.js"; export * from "./database.js";',
    "src/shared/limits.ts": "export const LIMITS = { size: 5 };",
    "src/shared/database.ts": 'import pg from "pg"; export const connect = () => pg.connect();',
  });

test("a model calls a server's function through paths, and nothing else of the server runs", async () => {
  expect(await crosscheck(project())).toMatchObject({ states: 5, differences: [] });
});

test("a change in such a file is seen", async () => {
  const model = project();
  expect((await explore(model)).states).toBe(5);
  editFile(model.replace(/spec.model\.ts$/, "src/shared/limits.ts"), "5", "3");
  expect((await explore(model)).states).toBe(3);
});

test.each([
  "LIMITS.size = 2;",
  "const same = LIMITS; same.size = 2;",
  "function shrink() { LIMITS.size = 2; } shrink();",
  "function shrink(limits: { size: number }) { limits.size = 2; } shrink(LIMITS);",
  "for (const one of [LIMITS]) one.size = 2;",
  "[LIMITS].forEach((one) => { one.size = 2; });",
  "function all(list: { size: number }[]) { for (const one of list) one.size = 2; } all([LIMITS]);",
  "const held = { LIMITS }; held.LIMITS.size = 2;",
  "const get = () => LIMITS; get().size = 2;",
  "export default (LIMITS.size = 2);",
  "class Setup { static { LIMITS.size = 2; } }",
  "namespace Setup { LIMITS.size = 2; }",
])("what changes a constant of the model is not left out: %s", async (statement) => {
  const model = project(statement);
  expect(() => compileModel(model)).toThrow(/counter\.ts:14:\d+: |LIMITS is not what/);
  expect((await explore(model)).states).toBe(2);
});

test("a package that the model does need is refused, with the place", () => {
  const model = project();
  editFile(
    model.replace(/spec.model\.ts$/, "src/server/counter.ts"),
    "LIMITS.size",
    "express.size",
  );
  expect(() => compileModel(model)).toThrow(/counter\.ts:1:\d+: .*express.*\[import\]/);
});

test("a model whose extension is in capitals is compiled like any other", () => {
  const file = path.join(scratchFolder(), "MODEL.TS");
  copyFileSync(example("two-phase"), file);
  expect(compileModel(file).name).toBe("TwoPhase");
});
