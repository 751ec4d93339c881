/** Programs and scripts that were written for a release keep working. */
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { BIN } from "../helpers/cli.js";
import { upgradedProject } from "./project.js";

const node = (cwd: string, ...args: string[]) =>
  execa(process.execPath, args, { cwd, env: { GITHUB_ACTIONS: "" } });

async function compileAndRun(release: string, name: string) {
  const cwd = upgradedProject(release);
  const tsc = path.join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
  const options = "--strict --skipLibCheck --module nodenext --target es2023 --types node";
  await node(cwd, tsc, ...options.split(" "), "--outDir", ".", `${name}.ts`);
  return node(cwd, `${name}.js`);
}

test("a program of 0.1 type-checks and runs", async () => {
  expect((await compileAndRun("0.1", "library")).stdout).toBe("done");
});

test("a script of 0.1 finds the same flags, exit codes and fields", async () => {
  expect((await node(upgradedProject("0.1"), "command-line.js", BIN)).stdout).toBe("done");
});

test("every export of 0.2 is still there", async () => {
  expect((await compileAndRun("0.2", "exports")).exitCode).toBe(0);
});
