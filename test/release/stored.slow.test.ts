/** What users stored with a release opens whole. */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { stdform, stdformJson } from "../helpers/cli.js";
import { filesOf, upgradedProject } from "./project.js";

const read = (...parts: string[]) => readFileSync(path.join(...parts), "utf8");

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

describe.each([
  ["0.1", "DecideCommit"],
  ["0.2", "Acquire"],
])("release %s", (release, brokenRule) => {
  test("its model gives every field of its report, and `compare` reads that", async () => {
    const cwd = upgradedProject(release);
    const { json } = await stdformJson(["explore", "model.ts", "--report", "now.json"], { cwd });
    const old = JSON.parse(read(cwd, "report.json"));
    expect(json).toMatchObject({ ...old, tools: { stdform: expect.any(String) } });
    const compare = (...args: string[]) => stdform(["compare", ...args], { cwd });
    expect((await compare("report.json", "now.json", "--exact")).exitCode).toBe(0);
    expect((await compare("now.json", "broken-report.json")).exitCode).toBe(1);
  });

  test.each(["trace.json", "broken-report.json"])("its %s is replayed", async (file) => {
    const cwd = upgradedProject(release);
    expect((await stdform(["replay", file, "broken.ts"], { cwd })).exitCode).toBe(0);
    const fixed = await stdform(["replay", file, "model.ts"], { cwd });
    expect(fixed.exitCode).toBe(1);
    expect(fixed.stdout).toContain(`no longer holds: ${brokenRule}`);
  });

  test("the names and statements of its theories are still generated", async () => {
    const cwd = upgradedProject(release);
    const args = ["generate", "model.ts", "--target", "isabelle", "--out", "fresh"];
    expect((await stdform(args, { cwd })).exitCode).toBe(0);
    for (const name of readdirSync(path.join(filesOf(release), "generated"))) {
      const old = statementsOf(read(filesOf(release), "generated", name));
      const now = statementsOf(read(cwd, "fresh", name));
      const lost = old.filter((statement) => !now.includes(statement));
      expect(old.length, name).toBeGreaterThan(3);
      expect(lost, name).toEqual([]);
    }
  });
});

describe("a checkpoint of release 0.2 is resumed", () => {
  /** The model's graph is a tree: each term is granted to some client, and then released. */
  const statesOf = (clients: number, terms: number) =>
    1 + (2 * clients * (clients ** terms - 1)) / (clients - 1);

  async function resumed(command: string, clients: number, terms: number, ...options: string[]) {
    const instance = ["-p", `clients=${clients}`, "-p", `terms=${terms}`];
    const args = [command, "model.ts", ...instance, ...options];
    const { exitCode, json } = await stdformJson(args, { cwd: upgradedProject("0.2") });
    expect(json).toMatchObject({ ok: true, states: statesOf(clients, terms) });
    expect(exitCode).toBe(0);
  }

  test("of the explorer", () => resumed("explore", 4, 5, "--resume", "checkpoint"));

  test("of the explorer, with fingerprints", () =>
    resumed("explore", 4, 5, "--fingerprints", "--resume", "checkpoint-fingerprints"));

  test("of TLC", () => {
    const properties = ["--properties", "OnePerTerm,HolderGranted,Started"];
    return resumed("tlc", 5, 6, ...properties, "--resume", "checkpoint-tlc");
  });
});
