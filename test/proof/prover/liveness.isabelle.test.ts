import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { stdformJson } from "../../helpers/cli.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { requests } from "../liveness/models.js";
import { copyOf, prove } from "./models.js";
import { counter, ENDS, FILLS, FLICKER, GROUPED, LAYERED, SEMAPHORE } from "./ranked-models.js";
import { SETTLING, STAYS_FULL, TICKET_LOCK } from "./ranked-models.js";

const allProved = (...names: string[]) => ({
  exitCode: 0,
  statuses: Object.fromEntries(names.map((name) => [name, "proved"])),
});

const proofsOf = (model: string) => path.join(model, "../isabelle");

function writeTheory(model: string, imports: string, lemma: string) {
  mkdirSync(proofsOf(model), { recursive: true });
  const text = `theory Mine imports "${imports}" begin\ncontext Count begin\n${lemma}\nend\nend\n`;
  writeFileSync(path.join(proofsOf(model), "Mine.thy"), text);
}

describeWithIsabelle("liveness by a rank", () => {
  test("terminates, eventually and eventuallyAlways are proved, stored and replayed", async () => {
    const model = writeModel(counter(ENDS + FILLS + STAYS_FULL));
    expect(await prove(model)).toMatchObject(allProved("Ends", "Fills", "StaysFull"));
    expect(readdirSync(proofsOf(model)).sort()).toEqual(["ROOT", "auto"]);
    const { json } = await stdformJson(["check", model, "--skip", "tlc"]);
    expect(json.checks.find(({ kind }) => kind === "proof")).toMatchObject({
      status: "passed",
      automatic: { open: 0, searched: 0 },
    });

    const generated = path.join(model, "../generated/Count.thy");
    const before = readFileSync(generated, "utf8");
    editFile(model, "n - s.x", "2 * (n - s.x)");
    expect(await prove(model)).toMatchObject(allProved("Ends"));
    expect(readFileSync(generated, "utf8")).toBe(before);
  });

  test("a ticket lock serves each client, and only if leaving is fair", async () => {
    const model = writeModel(TICKET_LOCK);
    expect(await prove(model)).toMatchObject(allProved("Served"));
    editFile(model, '["Enter", "Leave"]', '["Enter"]');
    expect(await prove(model)).toMatchObject({ exitCode: 1, statuses: { Served: "failed" } });
  });

  test("a semaphore serves each client, and only under strong fairness", async () => {
    const model = writeModel(SEMAPHORE);
    expect(await prove(model)).toMatchObject(allProved("Served"));
    editFile(model, '["Leave"], strong: ["Enter"]', '["Leave", "Enter"]');
    expect(await prove(model)).toMatchObject({ exitCode: 1, statuses: { Served: "failed" } });
  });

  test("a goal that is left again and again still comes to last", async () => {
    expect(await prove(writeModel(SETTLING))).toMatchObject(allProved("Dark"));
  });

  test("a trigger that does not last needs no pending of the user's", async () => {
    expect(await prove(requests())).toMatchObject(allProved("Served"));
  });

  test("a group of rules helps as one", async () => {
    expect(await prove(writeModel(GROUPED))).toMatchObject(allProved("Fills", "FillsToo"));
  });

  test("a property rests on another, and falls with it", async () => {
    const model = writeModel(LAYERED);
    expect(await prove(model)).toMatchObject(allProved("Full", "Lit"));
    editFile(model, "s.x < n)", "s.x < n && s.x < 40)");
    const { statuses } = await prove(model, "--timeout", "25");
    expect([statuses.Full, statuses.Lit]).not.toContain("proved");
  });

  test("a property that fails only from n = 9 is not proved", async () => {
    const model = writeModel(counter(ENDS + FILLS, "", "s.x < n && s.x < 8"));
    const { exitCode, statuses } = await prove(model, "--timeout", "25");
    expect(exitCode).not.toBe(0);
    expect(Object.keys(statuses)).toEqual(["Ends", "Fills", "Within"]);
    expect([statuses.Ends, statuses.Fills]).not.toContain("proved");
  });

  test("a wrong rank is a fault of the rank, and not of the property", async () => {
    const result = await prove(writeModel(counter(FILLS.replace("n - s.x", "s.x"), FLICKER)));
    expect(result).toMatchObject({ exitCode: 1, statuses: { Fills: "unproved" } });
    expect(result.checks.filter(({ violation }) => violation)).toEqual([]);
    expect(result.checks.flatMap(({ ranks = [] }) => ranks)).toMatchObject([
      { property: "Fills", status: "faulty" },
    ]);
  });

  test("a cell may assume a lemma that reads the history", async () => {
    const model = writeModel(counter(ENDS + FILLS));
    editFile(model, "Params>({", "Params, { left: number }>({");
    editFile(
      model,
      /lemmas: .*/,
      `history: { init: (_, { n }) => ({ left: n }), next: (h) => ({ left: h.left - 1 }) },
      lemmas: { Counted: (s, { n }, h) => h.left === n - s.x && h.left >= 0 },`,
    );
    expect(await prove(model)).toMatchObject(allProved("Ends", "Fills"));
  });

  test("one cell may be written by hand", async () => {
    const model = writeModel(counter(FILLS));
    const lemma = `lemma Fills_rank_after_Up: "Fills_rank_by_Up s"
      by (unfold_model, auto simp: Stdform_Laws.after_def)`;
    writeTheory(model, "auto/Count_Grid", lemma);
    expect(await prove(model)).toMatchObject(allProved("Fills"));
    const cells = readFileSync(path.join(proofsOf(model), "auto/Count_Cells.thy"), "utf8");
    expect(cells).toContain("(* written Fills_rank_after_Up");
  });

  test("a written proof takes the place of a rank, even of a wrong one", async () => {
    const model = copyOf("peterson", true);
    editFile(model, '"Leave"] }', '"Leave"], rank: () => 0 }');
    expect(await prove(model)).toMatchObject(allProved("FirstIsServed", "SecondIsServed"));
  });

  test("the semaphore example has two properties proved, and a trace for the false one", async () => {
    const model = copyOf("semaphore", false);
    const statuses = { Busy: "proved", ServedIfStrong: "proved", ServedIfWeak: "failed" };
    expect(await prove(model)).toMatchObject({ exitCode: 1, statuses });
    expect(readdirSync(proofsOf(model)).sort()).toEqual(["ROOT", "auto"]);
  });

  test("a property without a rank is told how to get one", async () => {
    const { theorems } = await prove(writeModel(counter(FILLS.replace(/, rank.*x/, ""))));
    expect(theorems?.[0]).toMatchObject({ status: "unproved" });
    expect(theorems?.[0].detail).toMatch(/^give it a rank, or let prove --infer find one/);
  });
});
