import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, naturalModel, writeModel } from "../../helpers/models.js";
import { pairModel, prove } from "../prover/models.js";
import { protocol } from "./models.js";

describeWithIsabelle("prove --infer", () => {
  test("proves without an edit, and the proof replays once the lemmas are imported", async () => {
    const model = protocol("toy-consensus-epr");
    const before = readFileSync(model, "utf8");
    const first = await prove(model, "--infer");
    expect(first).toMatchObject({ exitCode: 0, statuses: { Agreement: "proved" } });
    expect(first.lemmas.length).toBeGreaterThan(1);
    expect(readFileSync(model, "utf8")).toBe(before);

    editFile(model, /^/, 'import { lemmas } from "./model.lemmas.js";\n');
    editFile(model, "properties:", "lemmas, properties:");
    expect(await prove(model)).toMatchObject({
      exitCode: 0,
      statuses: first.statuses,
      automatic: { searched: 0 },
    });
  });

  test("reports the lemmas of a chosen property as proved", async () => {
    const result = await prove(protocol("lock-server"), "--infer", "--properties", "OneClientEach");
    expect(result.exitCode).toBe(0);
    expect(result.lemmas.length).toBeGreaterThan(0);
    for (const { name } of result.lemmas) expect(result.statuses[name]).toBe("proved");
  });

  test("proves a model with drafts, an enum, a Record, an optional field and a bag", async () => {
    const model = writeModel(readFileSync(naturalModel("drafted"), "utf8"));
    const first = await prove(model, "--infer");
    expect(first).toMatchObject({
      exitCode: 0,
      statuses: { Exclusive: "proved" },
    });
    editFile(model, /^/, 'import { lemmas } from "./model.lemmas.js";\n');
    editFile(model, "properties:", "lemmas, properties:");
    expect(await prove(model)).toMatchObject({ exitCode: 0, statuses: first.statuses });
  });

  test.each([
    ["paxos", "OneChosen"],
    ["raft", "ElectionSafety"],
  ])("proves the example %s without its lemmas", async (name, property) => {
    expect(await prove(protocol(name), "--infer")).toMatchObject({
      exitCode: 0,
      statuses: { [property]: "proved" },
      neverThrows: { status: "proved" },
    });
  });

  test("fails a broken protocol with a trace", async () => {
    const result = await prove(protocol("toy-consensus-epr", true), "--infer");
    expect(result).toMatchObject({
      exitCode: 1,
      statuses: { Agreement: "failed" },
      violation: { property: "Agreement" },
    });
  });

  test("does not prove what holds only in the instances that the search took", async () => {
    const result = await prove(pairModel("properties: { Low: (s) => s.y <= 12 },"), "--infer");
    expect(result).toMatchObject({ exitCode: 1, statuses: { Low: "failed" } });
  });
});
