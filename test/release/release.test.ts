import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { BIN, stdform, stdformJson } from "../helpers/cli.js";
import { RELEASE, upgradedProject } from "./project.js";

const read = (...parts: string[]) => readFileSync(path.join(...parts), "utf8");
const node = (cwd: string, ...args: string[]) =>
  execa(process.execPath, args, { cwd, env: { GITHUB_ACTIONS: "" } });

test("its program type-checks and runs", async () => {
  const cwd = upgradedProject();
  const tsc = path.join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
  const options = "--strict --skipLibCheck --module nodenext --target es2023 --types node";
  await node(cwd, tsc, ...options.split(" "), "--outDir", ".", "library.ts");
  expect((await node(cwd, "library.js")).stdout).toBe("done");
});

test("its script finds the same flags, exit codes and fields", async () => {
  expect((await node(upgradedProject(), "command-line.js", BIN)).stdout).toBe("done");
});

test("its model gives every field of its report, and `compare` reads that", async () => {
  const cwd = upgradedProject();
  const { json } = await stdformJson(["explore", "model.ts", "--report", "now.json"], { cwd });
  const old = JSON.parse(read(RELEASE, "report.json"));
  expect(json).toMatchObject({ ...old, tools: { stdform: expect.any(String) } });
  const compare = (...args: string[]) => stdform(["compare", ...args], { cwd });
  expect((await compare("report.json", "now.json", "--exact")).exitCode).toBe(0);
  expect((await compare("now.json", "broken-report.json")).exitCode).toBe(1);
});

test.each(["trace.json", "broken-report.json"])("its %s is replayed", async (file) => {
  const cwd = upgradedProject();
  expect((await stdform(["replay", file, "broken.ts"], { cwd })).exitCode).toBe(0);
  const fixed = await stdform(["replay", file, "model.ts"], { cwd });
  expect(fixed.exitCode).toBe(1);
  expect(fixed.stdout).toMatch(/no longer holds: DecideCommit/);
});

const DECLARES =
  /^(datatype|record|type\w+|locale|definition|abbreviation|inductive|fun|primrec)\b/;
const STATES = /^(lemmas?|theorem|corollary|partial_function|lift_definition)\b/;
const PROOF = ["by", "proof", "apply", "using", "unfolding", "including"];

/** What a proof can rely on: each name with its definition or statement, without layout or proof. */
function statementsOf(theory: string) {
  return theory
    .replace(/\\<comment> \\<open>.*?\\<close>/gs, "")
    .split(/\n(?=[a-z])/)
    .filter((command) => DECLARES.test(command) || STATES.test(command))
    .map((command) => {
      const words = command.match(/"[^"]*"|[^\s"]+/g);
      const proof = words.findIndex((word) => PROOF.includes(word));
      return (proof < 0 ? words : words.slice(0, proof)).join(" ").replace(/\s+/g, " ");
    });
}

test("the names and statements of its theories are still generated", async () => {
  const cwd = upgradedProject();
  const args = ["generate", "model.ts", "--target", "isabelle", "--out", "fresh"];
  expect((await stdform(args, { cwd })).exitCode).toBe(0);
  for (const name of readdirSync(path.join(RELEASE, "generated"))) {
    const old = statementsOf(read(RELEASE, "generated", name));
    const now = statementsOf(read(cwd, "fresh", name));
    const lost = old.filter((statement) => !now.includes(statement));
    expect(old.length, name).toBeGreaterThan(3);
    expect(lost, name).toEqual([]);
  }
});
