import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { prove } from "../../../src/index.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile } from "../../helpers/models.js";
import { cellsModel } from "../../helpers/refinement-models.js";

describeWithIsabelle("prove, on refines under forAll", () => {
  test("proves its steps, also under two quantifiers", async () => {
    const model = cellsModel();
    editFile(
      model,
      "properties: {",
      `properties: { Both: forAll(({ n }) => range(1, n), (i) => forAll(() => range(1, i), (j) =>
        refines(Once, { state: (s: State) => ({ value: s.done.has(i) && s.done.has(j) ? 1 : null }) }))),`,
    );
    const theorems = [{ status: "proved" }, { status: "proved" }];
    expect(await prove(model)).toMatchObject({ exitCode: 0, theorems });
  });

  test("leaves one with fairness to a written proof", async () => {
    const given = 'fair: [["Put"], "Put"], strong: [["Put"]]';
    const model = cellsModel(`${given}, implies: { fair: ["Put"], strong: [["Put"]] }`);
    const open = { exitCode: 3, theorems: [{ status: "unproved" }] };
    expect(await prove(model)).toMatchObject({ ...open, neverThrows: { status: "proved" } });
    const starter = path.join(path.dirname(model), "isabelle/Each_Proof.thy");
    expect(readFileSync(starter, "utf8")).toContain("oops");
  });
});
