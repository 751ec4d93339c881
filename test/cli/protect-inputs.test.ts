import { linkSync, lstatSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { requireUsableOutputs } from "../../src/cli/output.js";
import { generate } from "../../src/index.js";
import { lemmaFileFor, storeLemmas } from "../../src/proof/inference/text/file.js";
import { writeWhole } from "../../src/support/files.js";
import { stdform } from "../helpers/cli.js";
import { counterModel, editFile, scratchFolder, writeModel } from "../helpers/models.js";

const model = writeModel({
  "model.ts":
    'import type { T } from "./types.js"; import "./linked.js"; import "./model.lemmas.js";',
  "types.ts": "export type T = number;",
  "linked.txt": "",
  "tsconfig.json": '{ "extends": "./base.json" }',
  "base.json": "{}",
  "spec.txt": "",
  "isabelle/ROOT": "",
  "run/states/links": "",
  "old.json": "{}",
});
const at = (name: string): string => path.join(model, "..", name);
symlinkSync("linked.txt", at("linked.ts"));
symlinkSync("types.ts", at("soft.html"));
symlinkSync("soft.html", at("softer.html"));
linkSync(at("types.ts"), at("hard.html"));
symlinkSync(".", at("here"));
symlinkSync("new.json", at("dangling.html"));
symlinkSync("model.lemmas2.ts", at("later.html"));

test.each([
  ["soft.html", "a link to the source file"],
  ["softer.html", "a link to the source file"],
  ["later.html", "a link to the source file"],
  ["hard.html", "types.ts, which this command reads"],
  ["linked.txt", "linked.ts, which this command reads"],
  ["tsconfig.json", "which this command reads"],
  ["here/base.json", "which this command reads"],
  ["spec.txt", "which this command reads"],
  ["isabelle/ROOT", "names a source file"],
  ["here/run/states/links", "the checkpoint is kept there"],
  ["run/stdform-search.json", "the checkpoint is kept there"],
  ["here/new.json", "another output goes there"],
  ["dangling.html", "another output goes there"],
])("an output may not go to %s", (name, cause) => {
  const flags = { spec: at("spec.txt"), resume: at("run"), report: at("new.json"), html: at(name) };
  expect(() => requireUsableOutputs(model, flags)).toThrow(cause);
});

test("an output may replace an earlier one, or lie beside a checkpoint", () => {
  const flags = { resume: at("run"), report: at("old.json"), html: at("run/report.html") };
  expect(() => requireUsableOutputs(model, flags)).not.toThrow();
});

test("a link to a file that is not there yet is written through", () => {
  const link = path.join(scratchFolder(), "link.md");
  symlinkSync("real.md", link);
  writeWhole(link, "text");
  expect([lstatSync(link).isSymbolicLink(), readFileSync(link, "utf8")]).toEqual([true, "text"]);
});

test("lemmas that the model imports are not replaced through a link", () => {
  const sources = { file: model, files: [model], hash: "" };
  storeLemmas(at("model.lemmas.ts"), sources, "export const lemmas = {};");
  expect(() => lemmaFileFor(sources, at("here/model.lemmas.ts"))).toThrow("is in use");
});

test("neither a report nor a generated file replaces the model through a link", async () => {
  const file = counterModel({ Up: "[x]" });
  editFile(file, "interface", "/* Written by stdform's users. */ interface");
  const [cwd, before] = [path.dirname(file), readFileSync(file, "utf8")];
  mkdirSync(path.join(cwd, "generated"));
  for (const name of ["link.html", "generated/Counter.tla"])
    symlinkSync(file, path.join(cwd, name));
  expect((await stdform(["explore", "--html", "link.html"], { cwd })).exitCode).toBe(2);
  await expect(generate(file)).rejects.toThrow("was not written by stdform");
  expect(readFileSync(file, "utf8")).toBe(before);
});
