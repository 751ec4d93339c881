/** What the kept Isabelle holds from before an edit must never prove what a build would not. */
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { inputOf } from "../../../../src/bundle.js";
import { runSession } from "../../../../src/checks/run.js";
import { proveWith } from "../../../../src/commands/prove/prove.js";
import { compileIsabelle } from "../../../../src/compiler/targets/isabelle/generate.js";
import { writeFiles } from "../../../../src/support/files.js";
import { proverImage } from "../../../../src/tools/isabelle/heap-image.js";
import { KeptIsabelle } from "../../../../src/tools/isabelle/kept/kept.js";
import { searchCells } from "../../../../src/tools/isabelle/search.js";
import { gridOf } from "../../../../src/compiler/targets/isabelle/grid/grid.js";
import { compileModel } from "../../../helpers/compile.js";
import { describeWithIsabelle } from "../../../helpers/isabelle.js";
import { editFile, scratchFolder } from "../../../helpers/models.js";
import { counterModel } from "../prove/project.js";

const REUSE = String.raw`theory Reuse imports Stdform_Prover begin
setup Stdform_Reuse.anchor
definition "later = False"
ML \<open>
  fun found _ facts = SOME (@{thm notE [where R = False]} OF facts);
  fun lost _ _ = NONE;
  fun refute search props = Stdform_Reuse.refute search @{context} (map Thm.assume props);
  val clash = [@{cprop "~ p"}, @{cprop "p :: bool"}];
  val beyond = [@{cprop "~ later"}, @{cprop later}];
  val results =
    [refute lost clash, refute found clash, refute lost clash, refute lost (tl clash),
     refute found beyond, refute lost beyond];
  File.write (Resources.master_directory @{theory} + Path.basic "hypotheses")
    (commas (map (fn NONE => "none" | SOME thm => string_of_int (length (Thm.hyps_of thm))) results));
\<close>
end`;

describeWithIsabelle("the kept Isabelle across edits", (isabelle) => {
  const kept = new KeptIsabelle(true);
  afterAll(() => kept.end());

  /** The cells of Bounded that a quick search leaves open. Only Isabelle has a say in this. */
  async function openCells(model: string) {
    const ir = compileModel(model);
    const output = compileIsabelle(ir);
    const grid = gridOf(ir, [], output.edition);
    const rows = grid.rows.filter(({ name }) => name === "Bounded");
    const job = {
      project: path.dirname(model),
      output,
      grid,
      rows,
      hypotheses: rows,
      wanted: rows,
    };
    const libraries = { parent: "HOL", sessions: [] };
    const load = vi.spyOn(kept, "load");
    const { proofs } = await searchCells(
      { ...isabelle, kept },
      { ...job, libraries, effort: "quick", start: () => ({ kind: "search" }) },
      {},
    );
    expect(load.mock.settledResults.map(({ value }) => value?.ok)).toEqual([true]);
    load.mockRestore();
    return [...proofs.keys()].filter((name) => !proofs.get(name)).sort();
  }

  test.each([
    ["property", "=> s.ticks <= limit", "=> s.ticks <= 1", ["after_Tick"]],
    ["rule", "s.ticks < limit", "s.ticks <= limit", ["after_Tick"]],
    ["initial state", "{ yield { ticks: 0 }", "{ yield { ticks: 1 }", ["initially"]],
    ["assumption", "limit >= 0", "limit >= -1", ["after_Rest", "initially"]],
  ])("no longer closes a cell that an edited %s makes false", async (_, from, to, cells) => {
    const model = counterModel(["Bounded"]);
    expect(await openCells(model)).toEqual([]);
    editFile(model, from, to);
    expect(await openCells(model)).toEqual(cells.map((cell) => `Bounded_${cell}`));
  });

  test("reuses a theorem for the same facts only, and only if the anchor can state them", async () => {
    const output = compileIsabelle(compileModel(counterModel(["Bounded"])));
    const parent = await proverImage(isabelle, output, "HOL", {});
    const directory = scratchFolder();
    writeFiles(directory, [{ path: "Reuse.thy", text: REUSE }]);
    const result = await kept.load(isabelle, { parent, directory, files: ["Reuse.thy"] }, {});
    expect(result?.ok).toBe(true);
    const hypotheses = readFileSync(path.join(directory, "hypotheses"), "utf8");
    expect(hypotheses).toBe("none, 2, 2, none, 2, none");
  });

  test.each([
    [String.raw`(tactic \<open>Skip_Proof.cheat_tac @{context} 1\<close>)`, "Pure.skip_proof"],
    ['first_order end axiomatization where gap: "False" context Counter begin', "gap"],
  ])("audits a stored cell that was changed to: by %s", async (method, refusal) => {
    const model = counterModel(["Bounded"]);
    const prove = () => runSession("prove", inputOf(model), {}, (one) => proveWith(kept, one, {}));
    expect((await prove()).exitCode).toBe(0);
    const cells = path.join(path.dirname(model), "isabelle/auto/Counter_Cells.thy");
    writeFileSync(cells, readFileSync(cells, "utf8").replace("first_order", method));
    const report = await prove();
    expect(report.exitCode).not.toBe(0);
    expect(JSON.stringify(report.checks)).toMatch(RegExp(`${refusal}|skipped proof`));
    expect(report.verdicts[0].proof).not.toBe("proved");
  });
});
