import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile } from "../../helpers/models.js";
import { pairModel, prove } from "./models.js";

/** No search gets as far as this. */
const THROWS_FAR = "const _ = 1 % (1000000000 - s.x);";
const TRUE = "properties: { Same: (s) => s.x === s.x },";

const WRITTEN = `theory Mine imports "../generated/Twin" begin context Twin begin
theorem Same_holds: "reachable s \\<Longrightarrow> Same s" by (simp add: Same_def)
end end
`;

describeWithIsabelle("NeverThrows", () => {
  test("is not proved of an unused value that throws, though every property has a written proof", async () => {
    const model = pairModel(TRUE);
    const folder = path.join(path.dirname(model), "isabelle");
    mkdirSync(folder);
    writeFileSync(path.join(folder, "Mine.thy"), WRITTEN);
    editFile(model, "if (s.x > 0)", `${THROWS_FAR} if (s.x > 0)`);
    const open = await prove(model);
    expect(open).toMatchObject({ exitCode: 3, statuses: { Same: "proved" } });
    expect(open.neverThrows.detail).toContain("Reset_never_throws");

    editFile(model, "1000000000 - s.x", "s.x + 1");
    expect(await prove(model)).toMatchObject({ exitCode: 0, neverThrows: { status: "proved" } });
  });

  test("covers the constraint", async () => {
    const model = pairModel(`${TRUE} constraint: (s) => { ${THROWS_FAR} return true; },`);
    const { exitCode, neverThrows } = await prove(model);
    expect(neverThrows.detail).toContain("constraint_never_throws");
    expect(exitCode).toBe(3);
  });
});
