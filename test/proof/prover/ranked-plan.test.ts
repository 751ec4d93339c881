import { expect, test } from "vitest";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { scheduled } from "../../../src/proof/liveness/schedule.js";
import { cellsTheory } from "../../../src/proof/prover/cells.js";
import { Plan } from "../../../src/proof/prover/plan.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { writeModel } from "../../helpers/models.js";
import { LAYERED } from "./ranked-models.js";

async function gridFor(source: string) {
  const file = writeModel(source);
  return gridOf(await scheduled(loadModel(file), compileModel(file), {}), []);
}

const grid = await gridFor(LAYERED);
const cells = grid.rows.flatMap((row) => row.cells);

/** The theory in which every cell is closed but these. */
function theoryWithout(open: string[], written?: string) {
  const plan = new Plan(grid, written ? [{ name: "Mine", path: "Mine.thy", text: written }] : []);
  const proof = { method: "first_order", uses: [] };
  const proofs = new Map(cells.map(({ name }) => [name, open.includes(name) ? null : proof]));
  return cellsTheory(grid, proofs, plan.outline(proofs));
}

const theoremsIn = (text: string) =>
  Array.from(text.matchAll(/^theorem (Full|Lit)/gm), (m) => m[1]);

const fullByHand = (imports: string) =>
  `theory Mine imports "${imports}" begin theorem (in Count) Full_holds: Full by blast end`;

test("a property has its theorem after the one that it rests on, and not without it", () => {
  expect(theoremsIn(theoryWithout([]))).toEqual(["Full", "Lit"]);
  expect(theoremsIn(theoryWithout(["Lit_helpful"]))).toEqual(["Full"]);
  expect(theoremsIn(theoryWithout(["Full_rank_after_Up"]))).toEqual([]);
});

test("a written theorem serves in its place, unless it imports the cells", () => {
  const text = theoryWithout(["Full_rank_after_Up"], fullByHand("../generated/Count"));
  expect(theoremsIn(text)).toEqual(["Lit"]);
  expect(text).toContain('imports Count_Grid "../Mine"');
  expect(theoremsIn(theoryWithout([], fullByHand("auto/Count_Cells")))).toEqual([]);
});

test("an edit to a rank changes the digests of only the cells that mention it", async () => {
  const edited = await gridFor(LAYERED.replace("n - s.x", "n + 1 - s.x"));
  const digests = new Set(edited.rows.flatMap((row) => row.cells.map(({ digest }) => digest)));
  const changed = cells.filter(({ digest }) => !digests.has(digest)).map(({ name }) => name);
  expect(changed).toEqual(["Full_rank_after_Up", "Full_rank_after_Light"]);
});
