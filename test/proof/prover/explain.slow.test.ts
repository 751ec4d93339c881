import { expect, test } from "vitest";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { explainCells } from "../../../src/proof/prover/explain.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { writeModel } from "../../helpers/models.js";

test("an open cell gets a counterexample that needs two large parameters at once", async () => {
  const file = writeModel(`import { defineModel } from "stdform";
    export default defineModel<{ x: number }, { frames: number; window: number }>({
      name: "Window",
      parameters: { frames: 2, window: 2 },
      *init() { yield { x: 0 }; },
      rules: { *Send({ x }, p) { if (x < p.frames && x < p.window) yield { x: x + 1 }; } },
      properties: { Low: (s) => s.x <= 3 },
    });`);
  const [model, ir] = [loadModel(file), compileModel(file)];
  const cells = gridOf(ir, [])
    .rows.flatMap((row) => row.cells)
    .filter(({ name }) => name === "Low_after_Send");
  const results = await explainCells({ model, ir }, cells, [], {});
  expect(results.get(cells[0])?.counterexample?.instance.label).toBe("frames=4 window=4");
});
