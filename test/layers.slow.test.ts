import { execa } from "execa";
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../src/support/paths.js";
import { scratchFolder } from "./helpers/models.js";

/** A rule, a file, and an import in it that breaks the rule. */
const PLANTED = [
  ["only-downwards", "graph/trace.ts", 'export type { Report } from "../report/result.js";'],
  ["only-downwards", "tools/tlc/pipe.ts", 'await import("../isabelle/build-errors.js");'],
  ["no-circle", "support/control.ts", 'import "./slices.js";'],
  ["plain-run-without-compiler", "search/plain/deadlock.ts", 'import "../../compiler/ir/walk.js";'],
  ["no-shared-analysis", "search/plain/safety.ts", 'import "../../support/typescript/flow.js";'],
  ["no-shared-analysis", "support/suggest.ts", 'import "./typescript/nodes.js";'],
  ["fast-engine-by-reference", "search/fast/rows.ts", 'import "../plain/state-store.js";'],
  ["commands-share-nothing", "commands/init.ts", 'import "./doctor.js";'],
  ["only-the-root-names-consensus", "report/dot.ts", 'import "../calculus/print.js";'],
  ["one-way-to-the-ir", "checks/view.ts", 'import "../compiler/frontend/compile.js";'],
  ["in-some-layer", "cli/print.ts", 'import "../stray.js";'],
];

test("the import rule finds each planted fault", async () => {
  const cwd = scratchFolder();
  for (const name of ["src", "package.json", "tsconfig.json", ".dependency-cruiser.js"])
    cpSync(path.join(PACKAGE_ROOT, name), path.join(cwd, name), { recursive: true });
  for (const file of ["stray.ts", "support/typescript/flow.ts"])
    writeFileSync(path.join(cwd, "src", file), "export {};");
  for (const [, file, line] of PLANTED) appendFileSync(path.join(cwd, "src", file), `${line}\n`);
  const options = { cwd, reject: false, preferLocal: true, localDir: PACKAGE_ROOT };
  const { exitCode, stdout } = await execa("depcruise", ["src"], options);
  expect(exitCode).not.toBe(0);
  for (const [rule, file] of PLANTED) expect(stdout).toMatch(new RegExp(`${rule}.*: src/${file}`));
});
