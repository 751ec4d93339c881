import { expect, test } from "vitest";
import { compileIsabelle } from "../../../../src/compiler/targets/isabelle/generate.js";
import { anchored, type Layers, layersOf } from "../../../../src/tools/isabelle/kept/layers.js";
import { compileModel } from "../../../helpers/compile.js";
import { counterModel } from "../prove/project.js";

const { files } = compileIsabelle(compileModel(counterModel(["Bounded"])));
const theory = files.find(({ path }) => path === "Counter.thy")?.text ?? "";
const layers = layersOf(theory) as Layers;

test("the layers have each line of the theory, in its order", () => {
  const joints = /^(theory .*| {2}imports .*|begin|end|context .*|setup .*|\(\*.*|)$/;
  const lines = (text: string) => text.split("\n").filter((line) => !joints.test(line));
  const [types, rules] = layers.lasting.map(({ text }) => text);
  expect(lines(types + rules + layers.rest)).toEqual(lines(theory));
});

test.each([
  ["a property", "ticks s \\<le> limit", [true, true, true]],
  ["a rule", "ticks s < limit", [true, false, true]],
  ["a type", "ticks :: int", [false, false, false]],
])("an edit to %s renames the layers that have or import it", (_, part, stays) => {
  expect(theory).toContain(part);
  const edited = layersOf(theory.replace(part, `${part} `)) as Layers;
  expect(edited.lasting.map(({ path }, i) => path === layers.lasting[i].path)).toEqual(stays);
  expect(edited.rest).not.toBe(layers.rest);
});

test("a theory with further imports stays whole", () => {
  expect(layersOf(theory.replace("imports Stdform", "imports Stdform Other"))).toBeNull();
});

test("a grid gets the prover from the anchor", () => {
  const header = (prover: string) => `theory G\n  imports "../Counter" ${prover}\nbegin`;
  expect(anchored(header("Stdform_Prover"), layers)).toBe(header(layers.anchor));
});
