import { cpSync, renameSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, example, scratchFolder } from "../../helpers/models.js";
import { copyOf, pairModel, prove, TWICE } from "./models.js";

function commitModel() {
  const folder = scratchFolder();
  for (const file of ["two-phase/model.ts", "commit/model.ts", "commit/transaction.ts"])
    cpSync(path.join(example("commit"), "../..", file), path.join(folder, file));
  return path.join(folder, "commit/model.ts");
}

describeWithIsabelle("properties of steps", () => {
  test("everyStep is proved with a lemma, and not without", async () => {
    const property = "properties: { Apart: everyStep((_, after) => after.y >= after.x) },";
    const model = pairModel(property);
    expect(await prove(model)).toMatchObject({
      statuses: { Apart: "unproved" },
      cells: [{ invariant: "Apart", rule: "Tick", status: "broken" }],
    });
    editFile(model, property, property + TWICE);
    expect(await prove(model)).toMatchObject({ exitCode: 0, statuses: { Apart: "proved" } });
  });

  test("rules with arguments have their cells", async () => {
    const result = await prove(copyOf("semaphore", false), "--properties", "OneInside");
    expect(result).toMatchObject({ exitCode: 0, statuses: { OneInside: "proved" } });
  });

  test("two-phase commit refines transaction commit for every n, and has its invariant", async () => {
    const model = commitModel();
    const proved = { exitCode: 0, statuses: { IsTransaction: "proved" } };
    expect(await prove(model)).toMatchObject(proved);
    const inherited = path.join(model, "../isabelle/Inherited.thy");
    cpSync(path.join(example("commit"), "../isabelle/Inherited.thy"), inherited);
    // Its import is missing until the other model is proved.
    expect((await prove(model)).exitCode).not.toBe(0);
    renameSync(inherited, `${inherited}~`);
    expect(await prove(path.join(model, "../transaction.ts"))).toMatchObject({ exitCode: 0 });
    renameSync(`${inherited}~`, inherited);
    expect(await prove(model)).toMatchObject(proved);
  });

  test("a refinement that fails is never proved", async () => {
    const model = commitModel();
    editFile(path.join(model, "../transaction.ts"), "&& isReady", "&& isReady && m < 7");
    expect((await prove(model)).statuses.IsTransaction).not.toBe("proved");
  });

  test("a refinement is not proved for parameters that the other model rules out", async () => {
    const model = commitModel();
    editFile(path.join(model, "../transaction.ts"), "n >= 1", "n >= 1 && n < 7");
    expect((await prove(model)).statuses.IsTransaction).not.toBe("proved");
  });
});
