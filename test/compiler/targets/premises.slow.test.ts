import { expect, test } from "vitest";
import { crosscheckInIsabelle } from "../../helpers/isabelle-graphs.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { writeModel } from "../../helpers/models.js";
import { premiseModel } from "../../helpers/premise-models.js";

describeWithIsabelle("random rules", (isabelle) => {
  test("are defined, proved to agree with their successors, and give the explorer's graph", async () => {
    const cases = [2, 3, 4, 5, 6, 7].map((seed) => ({ file: writeModel(premiseModel(seed, 25)) }));
    const results = await crosscheckInIsabelle(cases, { isabelle });
    expect(results.map(({ differences }) => differences)).toEqual(cases.map(() => []));
  });
});
