import { cpSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, scratchFolder } from "../../helpers/models.js";
import { prove } from "./models.js";

/** A copy of the ranked model, with its proofs and the model that it imports. */
function rankedModel() {
  const root = scratchFolder();
  for (const folder of ["src/model", "proofs/termination"])
    cpSync(path.join(PACKAGE_ROOT, folder), path.join(root, folder), {
      recursive: true,
      dereference: true,
    });
  return path.join(root, "proofs/termination/model.ts");
}

describeWithIsabelle("the consensus model's Termination", () => {
  test("is proved from its rank and lemmas, by the stored proofs", async () => {
    expect(await prove(rankedModel())).toMatchObject({
      exitCode: 0,
      statuses: { Termination: "proved", Agreement: "proved" },
      automatic: { open: 0, searched: 0 },
    });
  });

  // The rules stay as they are, so that it is not the written proof of Agreement that breaks.
  test("fails if an agent's last receipt in Phase 2 does not count as progress", async () => {
    const model = rankedModel();
    editFile(model, 'ignoring: ["SR7"]', 'ignoring: ["SR7", "SR9"]');
    expect(await prove(model)).toMatchObject({
      exitCode: 1,
      statuses: { Termination: "failed", Agreement: "proved", OwnDelivery: "proved" },
      automatic: { open: 1 },
    });
  });
});
