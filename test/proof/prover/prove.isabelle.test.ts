import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { stdformJson } from "../../helpers/cli.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile } from "../../helpers/models.js";
import { BOUNDED, pairModel, prove, TWICE } from "./models.js";

const cellsFile = (model) => path.join(path.dirname(model), "isabelle/auto/Twin_Cells.thy");

function writeTheory(model, imports, body) {
  const folder = path.join(path.dirname(model), "isabelle");
  mkdirSync(folder, { recursive: true });
  const text = `theory Mine imports "${imports}" begin\ncontext Twin begin\n${body}\nend end\n`;
  writeFileSync(path.join(folder, "Mine.thy"), text);
}

describeWithIsabelle("automatic proofs", () => {
  test("go from a counterexample to a lemma to a theorem, which is kept and audited", async () => {
    const model = pairModel(BOUNDED);
    const stuck = await prove(model);
    expect(stuck).toMatchObject({ exitCode: 3, statuses: { Bounded: "unproved" } });
    expect(stuck.cells).toMatchObject([{ invariant: "Bounded", rule: "Tick", status: "broken" }]);

    editFile(model, BOUNDED, BOUNDED + TWICE);
    const statuses = { Bounded: "proved", Twice: "proved" };
    const proved = await prove(model);
    expect(proved).toMatchObject({ exitCode: 0, statuses, neverThrows: { status: "proved" } });

    editFile(model, "s.x > 0", "s.x > 1");
    const edited = await prove(model);
    expect(edited).toMatchObject({ exitCode: 0, statuses, automatic: { searched: 0 } });

    editFile(
      cellsFile(model),
      "by first_order",
      "by (tactic \\<open>Skip_Proof.cheat_tac @{context} 1\\<close>)",
    );
    const { json } = await stdformJson(["check", model, "--skip", "tlc"]);
    expect(json.verdicts.find(({ name }) => name === "Bounded")).toMatchObject({ proof: "failed" });
  });

  test("do not prove what holds up to n = 6, nor what rests on it", async () => {
    const model = pairModel(
      "properties: { Low: (s) => s.y <= 12 }, lemmas: { Twice: (s) => s.y === 2 * s.x, Few: (s) => s.x <= 6 },",
    );
    const { exitCode, statuses, checks } = await prove(model);
    expect(statuses).toEqual({ Low: "failed", Twice: "proved", Few: "failed" });
    expect(checks.find(({ violation }) => violation).violation.trace).toHaveLength(8);
    expect(exitCode).toBe(1);
  });

  test("leave unproved what rests on a lemma that fails beyond any search", async () => {
    const model = pairModel(
      "properties: { Low: (s) => s.y <= 2000000 }, lemmas: { Twice: (s) => s.y === 2 * s.x, Few: (s) => s.x <= 1000000 },",
    );
    const { exitCode, statuses } = await prove(model);
    expect(statuses).toEqual({ Low: "unproved", Twice: "proved", Few: "unproved" });
    expect(exitCode).toBe(3);
  });

  test("prove nothing under assumptions that nothing meets", async () => {
    const { exitCode, statuses } = await prove(
      pairModel("properties: { No: () => false },", "n < n"),
    );
    expect(statuses).toEqual({});
    expect(exitCode).toBeGreaterThan(1);
  });

  test("fail where a run throws, though the theorem holds", async () => {
    const model = pairModel(
      "properties: { Any: (s) => s.x < 5 || range(s.x, 4).max() > 0 || true },",
    );
    const { exitCode, neverThrows } = await prove(model);
    expect(neverThrows).toMatchObject({ status: "failed", detail: expect.stringContaining("n=5") });
    expect(exitCode).toBe(1);
  });

  test("show the state that keeps deadlockFree from a proof", async () => {
    const model = pairModel("properties: { Live: deadlockFree() },", "n >= 1");
    editFile(model, "s.x > 0", "s.y > 0");
    const { exitCode, theorems } = await prove(model);
    expect(theorems[0].detail).toMatch(/no rule is enabled \(n=1\), in \{ x: 1, y: 0 \}/);
    expect(exitCode).toBe(3);
  });

  test("take one written cell, and one written theorem", async () => {
    const model = pairModel(
      "properties: { Bounded: (s, { n }) => s.y <= 2 * n, Live: deadlockFree({ unless: (_, { n }) => n === 0 }) }," +
        "lemmas: { Twice: (s) => s.y === 2 * s.x, Natural: (s) => s.x >= 0 },",
    );
    writeTheory(
      model,
      "auto/Twin_Grid",
      `lemma Bounded_after_Tick: "Twice s ==> Tick_step s s' ==> Bounded s'" by (unfold_model, auto)
       theorem Twice_holds: "reachable s ==> Twice s"
         by (induction rule: reachable_induct) (auto simp: init_def Twice_def)`,
    );
    expect(await prove(model)).toMatchObject({ exitCode: 0 });
    const cells = readFileSync(cellsFile(model), "utf8");
    expect(cells).toContain("(* written Bounded_after_Tick");
    expect(cells).toContain("lemma Bounded_after_Reset");
    expect(cells).not.toContain("Twice_after");
  });
});
