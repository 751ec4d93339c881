import { expect, test } from "vitest";
import { stdform, stdformJson } from "../helpers/cli.js";
import { example } from "../helpers/models.js";

test("crosscheck finds the paper's seven rules sound but not complete, and exits 1", async () => {
  const rules = "SR1,SR2,SR3,SR4,SR5,SR6,SR7";
  const { exitCode, stdout } = await stdform([
    "crosscheck",
    "--against",
    "calculus",
    "--rules",
    rules,
  ]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain("soundness holds");
  expect(stdout).toMatch(/completeness fails[^]*PSusp.*needs W1/);
});

test("step shows a path in the model and the calculus", async () => {
  const { exitCode, stdout } = await stdform(["step", "--path", "TI:2,SR4,SR3"]);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/Step 2: SR3[^]*Com\(Snd, SumL\(Rcv\)\)[^]*in2 \+[^]*Next steps:/);
});

test("step exits 1 at a step that only one side has", async () => {
  const { exitCode, json } = await stdformJson(["step", "--rules", "SR7", "--path", "TI:2,SR7,W1"]);
  expect(exitCode).toBe(1);
  expect(json).toMatchObject({ format: "stdform-steps", version: 1, ok: false });
  expect(json.steps.map(({ model }) => model !== null)).toEqual([true, true, false]);
});

test("step exits 2 on another model", async () => {
  const { exitCode, stderr } = await stdform(["step", example("die-hard")]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain("the calculus encodes the consensus model");
});
