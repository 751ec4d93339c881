import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, writeModel } from "../../helpers/models.js";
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

  test("covers a model that is refined, and what a forAll evaluates where there is no step", async () => {
    const model = writeModel({
      "model.ts": `import { defineModel, everyStep, forAll, range, refines } from "stdform";
        import Other from "./other.js";
        export default defineModel<{ x: number }, { n: number }>({ name: "Own", parameters: { n: 2 },
          *init() { yield { x: 0 }; },
          rules: { *Up(s, { n }) { if (n !== 1000000000) yield { x: s.x + 1 }; } },
          properties: {
            IsOther: refines(Other, { state: (s: { x: number }) => s }),
            Rises: forAll(({ n }: { n: number }) => range(1, 1 % (1000000000 - n)), () =>
              everyStep((s: { x: number }, t: { x: number }) => t.x > s.x)),
          } });`,
      "other.ts": `import { defineModel } from "stdform";
        const share = (x: number): number => 1 % (1000000000 - x);
        export default defineModel<{ x: number }>({ name: "Other",
          *init() { yield { x: 0 }; },
          rules: { *Up(s) { yield { x: s.x + 1 }; }, *Stay(s) { const _ = share(s.x); yield s; } } });`,
    });
    const { exitCode, statuses, neverThrows } = await prove(model);
    expect([exitCode, statuses]).toEqual([3, { IsOther: "proved", Rises: "proved" }]);
    expect(neverThrows.detail).toMatch(/^Rises_never_throws, IsOther_other_never_throws are open/);
  });
});
