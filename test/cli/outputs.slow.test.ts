import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { stdform, stdformJson } from "../helpers/cli.js";
import { BROKEN_VARIANTS, brokenVariant, editFile, example } from "../helpers/models.js";
import { scratchFolder } from "../helpers/models.js";
import { expectFitsSchema, junitCases } from "../helpers/reports.js";

async function outputsOf(args) {
  const cwd = scratchFolder();
  const files = [
    "--report",
    "r.json",
    "--junit",
    "r.xml",
    "--html",
    "r.html",
    "--markdown",
    "r.md",
  ];
  const { exitCode, stdout } = await stdform([...args, ...files], { cwd });
  const read = (name) => readFileSync(path.join(cwd, name), "utf8");
  const json = JSON.parse(read("r.json"));
  expectFitsSchema("report", json);
  const failures = junitCases(read("r.xml")).flatMap(({ failure }) => failure?.message ?? []);
  expect([exitCode, json.exitCode, json.ok]).toEqual([1, 1, false]);
  return { json, texts: [stdout, read("r.html"), read("r.md")], failures };
}

test.each(Object.entries(BROKEN_VARIANTS))(
  "every output tells of %s alike",
  async (name, { n, length }) => {
    const options = ["-p", `n=${n}`, "--properties", "Agreement", "--skip", "isabelle,calculus"];
    const { json, texts, failures } = await outputsOf(["check", brokenVariant(name), ...options]);
    const searches = json.checks.filter(({ kind }) => kind === "search");
    expect(searches.map(({ tool, violation }) => [tool, violation.trace.length])).toEqual([
      ["explorer", length],
      ["tlc", length],
    ]);
    expect(json.checks.find(({ kind }) => kind === "crosscheck").status).toBe("passed");
    expect(json.verdicts.find((v) => v.name === "Agreement").verdict).toBe("violated");
    const headline = `Agreement is violated after ${searches[0].violation.trace.at(-1).rule}`;
    for (const text of [...texts, failures[0]]) expect(text).toContain(headline);
    for (const text of texts) expect(text).toContain("Agreement violated.");
  },
);

test("every output names the rule of a spec that disagrees with its model", async () => {
  const out = scratchFolder();
  await stdform(["generate", "--target", "tla", "--out", out]);
  const spec = path.join(out, "Consensus.tla");
  editFile(spec, "budget' = budget - 1", "budget' = 0 * budget - 1");
  const { json, texts, failures } = await outputsOf(["crosscheck", "--spec", spec]);
  expect(json.differences[0]).toMatchObject({ rule: "SR7", fields: [{ field: "budget" }] });
  for (const text of [...texts, failures[0]])
    expect(text).toContain("a step of SR7 differs in budget");
  for (const text of texts) expect(text).toContain("graphs differ.");
});

test("check agrees with TLC and the calculus on the bundled instances", async () => {
  const { exitCode, json } = await stdformJson(["check", "--require", "tlc", "--skip", "isabelle"]);
  expectFitsSchema("report", json);
  const agreed = json.checks.filter(
    ({ kind, status }) => kind === "crosscheck" && status === "passed",
  );
  expect([exitCode, agreed.map(({ tool, states }) => `${tool} ${states}`)]).toEqual([
    0,
    ["tlc 4", "calculus 4", "tlc 248", "calculus 248", "tlc 50048"],
  ]);
});

test.each([
  [["-p", "n=3"], { states: 1_076_618, transitions: 4_207_599, depth: 34 }],
  [[example("two-phase"), "-p", "n=7"], { states: 296_448 }],
])("explore %j has the known figures", async (args, figures) => {
  expect((await stdformJson(["explore", ...args])).json).toMatchObject({ ok: true, ...figures });
});
