import { expect, test } from "vitest";
import { compileModel } from "../../helpers/compile.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { largeModel, type Sizes } from "../../helpers/large-models.js";
import { writeModel } from "../../helpers/models.js";

function theories(sizes: Partial<Sizes>): Map<string, string> {
  const all = { rules: 5, literals: 5, variants: 5, ...sizes };
  // The model adds one rule with an argument.
  const source = largeModel({ ...all, rules: all.rules - 1 });
  const { files } = compileIsabelle(compileModel(writeModel(source)));
  return new Map(files.map(({ path, text }) => [path, text]));
}

function ownCommands(files: ReadonlyMap<string, string>): string[] {
  return [...files.values()].flatMap((text) => text.match(/^stdform_\w+ \w+/gm) ?? []);
}

test("up to 60 constructors take only Isabelle's own commands", () => {
  const files = theories({ rules: 60, literals: 60, variants: 60 });
  expect(ownCommands(files)).toEqual([]);
  expect(files.has("Stdform_Large.thy")).toBe(false);
  expect(files.get("Large.thy")).toContain("imports Stdform\n");
});

test.each([
  ["literals", ["stdform_datatype Place"]],
  ["variants", ["stdform_datatype Note"]],
  ["rules", ["stdform_datatype rule", "stdform_inductive step", "stdform_primrec successors"]],
])("61 %s change only the commands that they would slow", (part, commands) => {
  const files = theories({ [part]: 61 });
  expect(ownCommands(files)).toEqual(commands);
  expect(files.get("Large.thy")).toContain("imports Stdform_Large\n");
  expect([...files.keys()].slice(0, 3)).toEqual(["Stdform.thy", "Stdform_Large.thy", "Large.thy"]);
});

test("the theories of a large model assume nothing", () => {
  for (const text of theories({ rules: 61, literals: 61, variants: 61 }).values()) {
    expect(text).not.toMatch(/\b(sorry|prove_sorry|oops|axiomatization|oracle|consts|smt)\b/);
  }
});
