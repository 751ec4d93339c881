import { expect, test, vi } from "vitest";
import { check, tlc } from "../../src/index.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { runTlc } from "../../src/tools/tlc/run.js";
import { counterModel } from "../helpers/models.js";
import { expectFitsSchema } from "../helpers/reports.js";

// The real TLC runs, but on another model: the effect of a fault in TLC or in the translation.
vi.mock("../../src/tools/tlc/run.js", { spy: true });
const { runTlc: realTlc } = await vi.importActual("../../src/tools/tlc/run.js");

async function misleadTlc(file) {
  const { compileModel } = await import("../helpers/compile.js");
  vi.mocked(runTlc).mockImplementationOnce((_, ...rest) => realTlc(compileModel(file), ...rest));
}

const counter = (step, property) =>
  counterModel({ Up: `x < 4 ? [x + ${step}] : []` }, `properties: { P: ${property} }`);
const reaching = (goal, fair) => `eventually((s) => s.x === ${goal}, { fair: ${fair} })`;
const checked = (model) => check(model, { skip: ["isabelle"] });

test.each([
  ["takes a step that the model lacks", "(s) => s.x < 5", 3, "(s) => s.x < 5", /at step 2, Up/],
  ["misjudges an invariant", "(s) => s.x < 5", 1, "(s) => s.x < 2", /does not break P/],
  ["is unfair", reaching(4, '["Up"]'), 1, reaching(4, "[]"), /does not break P/],
])("a counterexample of TLC's that %s is not shown", async (_, own, step, other, why) => {
  await misleadTlc(counter(step, other));
  const report = await checked(counter(1, own));
  expect(report.exitCode).toBe(1);
  expect(report.checks.filter(({ violation }) => violation)).toEqual([]);
  expect(report.verdicts).toMatchObject([
    { verdict: "disputed", disagreement: { explorer: "checked", tlc: "violated" } },
  ]);
  const text = renderTerminal(report, false);
  expect(text).toContain("the tools disagree on P (explorer: checked, TLC: violated)");
  expect(text).toMatch(why);
  expectFitsSchema("report", report);
});

test("a violation that TLC misses is a disagreement, with the explorer's run", async () => {
  await misleadTlc(counter(1, "(s) => s.x < 9"));
  const report = await checked(counter(1, "(s) => s.x < 2"));
  expect(report.verdicts).toMatchObject([
    { verdict: "violated", disagreement: { explorer: "violated", tlc: "checked" } },
  ]);
  expect(renderTerminal(report, false)).toMatch(/P is violated after Up[^]*tools disagree on P/);
});

test("the library does not give a false counterexample of TLC's as no violation", async () => {
  await misleadTlc(counter(1, "(s) => s.x < 2"));
  await expect(tlc(counter(1, "(s) => s.x < 5"))).rejects.toThrow("is none in the model");
});

test("tools that find one violation do not disagree", async () => {
  const { verdicts, checks } = await checked(counter(1, reaching(9, '["Up"]')));
  expect(checks.filter(({ violation }) => violation)).toHaveLength(2);
  expect(verdicts.map((v) => [v.verdict, v.disagreement])).toEqual([["violated", undefined]]);
});
