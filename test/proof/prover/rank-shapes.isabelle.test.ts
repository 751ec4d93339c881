/** The lemma that reduces a property to its cells must build for any schedule, right or wrong. */
import path from "node:path";
import { expect, test } from "vitest";
import { FIRST_EDITION, LATEST_EDITION } from "../../../src/compiler/targets/isabelle/edition.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { gridOf } from "../../../src/compiler/targets/isabelle/grid/grid.js";
import { writeFiles } from "../../../src/support/files.js";
import { proverImage } from "../../../src/tools/isabelle/heap-image.js";
import { buildSession } from "../../../src/tools/isabelle/run.js";
import { inFolder, onImage } from "../../../src/tools/isabelle/stage.js";
import { compileModel } from "../../helpers/compile.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { SHAPES, withSchedules } from "./rank-shapes.js";

describeWithIsabelle("the reduction of liveness to cells", (isabelle) => {
  test.each([
    [1, FIRST_EDITION],
    [2, LATEST_EDITION],
  ])("builds for every kind of helper, in edition %i", async (_, edition) => {
    const ir = compileModel(writeModel(SHAPES));
    const output = compileIsabelle(ir, edition);
    const grid = gridOf(withSchedules(ir), [], edition);
    expect(grid.rows.filter(({ restsOn }) => restsOn)).toHaveLength(ir.properties.length);
    const image = await proverImage(isabelle, output, "HOL", {});
    const directory = scratchFolder();
    const session = `Stdform_${path.basename(directory).replace(/\W/g, "_")}`;
    const root = `session ${session} = ${image.session} +
      directories "generated" "isabelle/auto" theories ${grid.theory}`;
    writeFiles(directory, [
      { path: "ROOT", text: root },
      ...inFolder("generated", image.lacks),
      { path: `isabelle/auto/${grid.theory}.thy`, text: onImage(grid.text, image) },
    ]);
    const place = { directory, session, others: [image.directory] };
    expect((await buildSession(isabelle, place, {})).errors).toEqual([]);
  });
});
