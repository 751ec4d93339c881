import { expect, test } from "vitest";
import { compileModel } from "../../../src/compiler/frontend/compile.js";
import { projectOf } from "../../../src/checks/project.js";
import { proveModel } from "../../../src/tools/isabelle/prove.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { example } from "../../helpers/models.js";

describeWithIsabelle("the examples' proofs", (isabelle) => {
  test.each([
    ["two-phase", ["Consistent"]],
    ["peterson", ["MutualExclusion", "NoDeadlock", "FirstIsServed", "SecondIsServed"]],
  ])("prove every property of %s", async (name, properties) => {
    const options = { ...projectOf(example(name)), isabelle, writable: false };
    const { theorems, errors } = await proveModel(compileModel(example(name)), options, {});
    expect(errors).toEqual([]);
    expect(theorems).toMatchObject(properties.map((name) => ({ name, status: "proved" })));
  });
});
