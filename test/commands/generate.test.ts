import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { explore, generate, tlc } from "../../src/index.js";
import { counterModel, editFile, writeModel } from "../helpers/models.js";

async function generated() {
  const rest = 'instances: [{}, { rules: ["Up"] }]';
  const model = counterModel({ Up: "x < 3 ? [x + 1] : []", Stay: "[x]" }, rest);
  const folder = path.join(model, "../generated");
  await generate(model);
  const snapshot = () =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => [name, readFileSync(path.join(folder, name), "utf8")]);
  return { model, folder, snapshot };
}
const statuses = ({ files }) => [...new Set(files.map(({ status }) => status))].sort();

test("the committed files are what the consensus model gives", async () => {
  expect(statuses(await generate(undefined, { check: true }))).toEqual(["unchanged"]);
});

test("--check fails on a stale, missing or leftover file, and writes nothing", async () => {
  const { model, folder, snapshot } = await generated();
  editFile(model, "x < 3", "x < 4");
  editFile(model, ', { rules: ["Up"] }', "");
  rmSync(path.join(folder, "Stdform.thy"));
  writeFileSync(path.join(folder, "MCCounter_mine.tla"), "EXTENDS Counter\n");
  const before = snapshot();
  const result = await generate(model, { check: true });
  expect(result.exitCode).toBe(1);
  expect(statuses(result)).toEqual(["leftover", "missing", "stale", "unchanged"]);
  expect(snapshot()).toEqual(before);
  expect(statuses(await generate(model))).toEqual(["removed", "unchanged", "written"]);
  expect((await generate(model, { check: true })).ok).toBe(true);
  expect(readdirSync(folder)).toContain("MCCounter_mine.tla");
});

test("a failed generate leaves the old files whole", async () => {
  const { model, folder, snapshot } = await generated();
  editFile(model, "x < 3", "x < 4");
  rmSync(path.join(folder, "Counter_Exec.thy"));
  mkdirSync(path.join(folder, "Counter_Exec.thy"));
  const before = snapshot();
  await expect(generate(model)).rejects.toThrow("Counter_Exec.thy: it is a folder");
  editFile(model, "x < 4", "x < Math.random()");
  await expect(generate(model)).rejects.toThrow(/model.ts:7:\d+/);
  expect(snapshot()).toEqual(before);
});

test("a file that a person wrote is not overwritten", async () => {
  const { model, folder } = await generated();
  writeFileSync(path.join(folder, "Counter.tla"), "my own spec");
  await expect(generate(model)).rejects.toThrow("Counter.tla was not written by stdform");
});

test("a parameter must have its declared type", async () => {
  const model = writeModel(`import { defineModel, type Steps } from "stdform";
    interface Params { readonly mode: "fast" | "safe" }
    interface State { readonly fast: boolean }
    export default defineModel<State, Params>({ name: "M", parameters: { mode: "safe" },
      *init({ mode }): Steps<State> { yield { fast: mode === "fast" }; },
      rules: { *Stay(s): Steps<State> { yield s; } } });`);
  for (const run of [explore, tlc])
    await expect(run(model, { parameters: { mode: "fsat" } })).rejects.toThrow("one of fast, safe");
});
