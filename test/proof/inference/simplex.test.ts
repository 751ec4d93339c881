import { expect, test } from "vitest";
import { LinearProgram } from "../../../src/proof/inference/ranks/simplex.js";

test("the optimum moves as constraints arrive, until there is none", () => {
  const program = new LinearProgram([1, 3, 10]);
  expect(program.solve()).toEqual([0, 0, 0]);
  program.require([1, 1, 1], 2);
  expect(program.solve()).toEqual([2, 0, 0]);
  program.require([-1, 1, 0], 0);
  expect(program.solve()).toEqual([1, 1, 0]);
  program.require([0, -1, 0], 0);
  expect(program.solve()).toEqual([0, 0, 2]);
  program.require([0, 0, -1], 0);
  expect(program.solve()).toBeNull();
});
