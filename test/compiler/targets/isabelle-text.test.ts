import { expect, test } from "vitest";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { compileModel } from "../../helpers/compile.js";
import { counterModel } from "../../helpers/models.js";

/** The files that are or import a theory of strings. */
function withText(rest: string) {
  const ir = compileModel(counterModel({ Up: "[x + 1]" }, rest));
  return [...compileIsabelle(ir).files, { path: "grid", text: gridOf(ir, []).text }]
    .filter(({ text }) => /^(theory| {2}imports) .*Stdform_Text/m.test(text))
    .map(({ path }) => path.replace(/^(?!Stdform)[^_]+(?=[_.])/, "Model"));
}

test.each([
  ["", []],
  ['properties: { P: ({ x }) => `${x}` !== "a" },', ["Stdform_Text.thy", "Model.thy", "grid"]],
  ["view: ({ x }) => `${x}`,", ["Stdform_Text.thy", "Model_View.thy", "grid"]],
])("only what operates on strings imports their theory: %s", (rest, files) => {
  expect(withText(rest)).toEqual(files);
});
