import path from "node:path";
import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../../src/bundle.js";
import { ProofFolder } from "../../../../src/proof/prover/folder.js";
import { proveModel } from "../drivers.js";
import { readProofFolder, theoriesOf } from "../../../../src/tools/isabelle/user-proofs.js";
import { describeWithIsabelle } from "../../../helpers/isabelle.js";
import { brokenVariant } from "../../../helpers/models.js";
import { projectAt } from "./project.js";

describeWithIsabelle("the consensus proofs", (isabelle) => {
  const { ir, ...project } = projectAt(BUNDLED_MODEL);
  const { written } = new ProofFolder(project.proofs, ir.name);
  const options = { ...project, written, writable: false, isabelle };

  test("prove every property, without smt", async () => {
    const { theorems, errors } = await proveModel(ir, options);
    const names = "Validity Agreement Termination ImmortalLives CrashesWithinBudget OwnersLive";
    expect(errors).toEqual([]);
    expect(theorems).toEqual(names.split(" ").map((name) => ({ name, status: "proved" })));
    for (const { text } of theoriesOf(readProofFolder(project.proofs)))
      expect(text).not.toMatch(/\bsmt\b/);
  });

  test("fail once the trusted immortal may be suspected", async () => {
    const broken = projectAt(brokenVariant("suspectImmortal")).ir;
    const properties = ["Validity", "Agreement"];
    const { theorems, errors } = await proveModel(broken, { ...options, properties });
    expect(theorems.map(({ status }) => status)).toEqual(["failed", "failed"]);
    expect(errors[0].file).toBe(path.join(project.proofs, "Moves.thy"));
  });
});
