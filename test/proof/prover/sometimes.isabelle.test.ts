import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { check, prove } from "../../../src/index.js";
import { renderJunit } from "../../../src/report/junit.js";
import { renderTerminal } from "../../../src/report/terminal.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { climbingModel } from "./models.js";

const NATURAL = "Natural: (s) => s.x >= 0";
const theory = (name: string, proof: string) =>
  `theory ${name}_Proof imports "../generated/Climb" begin context Climb begin
theorem ${name}_holds: "${name}" ${proof}
end end
`;

describeWithIsabelle("prove, on a sometimes", () => {
  test.each([false, true])("checks it by a run, with infer %s", async (infer) => {
    const model = climbingModel(
      `${NATURAL}, Top: sometimes((s, { n }) => s.x === n), Four: sometimes((s) => s.x === 4)`,
    );
    const report = await prove(model, { infer });
    expect(report).toMatchObject({
      exitCode: 0,
      theorems: [{ status: "proved" }, { status: "checked" }, { status: "checked" }],
      verdicts: [
        { verdict: "proved" },
        { verdict: "checked", instances: ["n=2"] },
        { verdict: "checked", instances: ["n=4"] },
      ],
    });
    expect(report.witnesses.map(({ trace }) => trace.length)).toEqual([3, 5]);
    expect(renderTerminal(report, false)).toContain("Four is reached (5 states)");
    expect(renderJunit(report)).not.toMatch(/<(error|failure|skipped)/);
    expect(existsSync(path.join(path.dirname(model), "isabelle/Top_Proof.thy"))).toBe(false);
  });

  test("counts a written theorem, and passes over one that ends in oops", async () => {
    const model = climbingModel(
      "Start: sometimes((s) => s.x === 0), One: sometimes((s) => s.x === 1)",
    );
    const folder = path.join(path.dirname(model), "isabelle");
    const proof =
      'unfolding Start_def by (rule exI [of _ "\\<lparr>x = 0\\<rparr>"]) (simp add: reachable_init init_def)';
    mkdirSync(folder);
    writeFileSync(path.join(folder, "Start_Proof.thy"), theory("Start", proof));
    writeFileSync(path.join(folder, "One_Proof.thy"), theory("One", "oops"));
    const verdicts = [{ verdict: "proved" }, { verdict: "checked", proof: "checked" }];
    expect(await prove(model, { infer: true })).toMatchObject({ exitCode: 0, verdicts });
    expect(await check(model, { skip: ["tlc"] })).toMatchObject({ exitCode: 0, verdicts });
  });

  test("fails one that the default instance never reaches", async () => {
    const report = await prove(climbingModel(`${NATURAL}, Below: sometimes((s) => s.x < 0)`));
    expect(report).toMatchObject({ exitCode: 1, violation: { property: "Below", trace: [] } });
  });

  test("leaves one unproved for which no search finishes", async () => {
    const model = climbingModel("Far: sometimes((s) => s.x < 0)", "n === 2");
    expect(await prove(model)).toMatchObject({ exitCode: 3, theorems: [{ status: "unproved" }] });
  });
});
