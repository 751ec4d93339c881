import { expect, test } from "vitest";
import { subjectOf } from "../../../src/bundle.js";
import { compileModel } from "../../../src/compiler/frontend/compile.js";
import { proveModel } from "../../../src/tools/isabelle/prove.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { example } from "../../helpers/models.js";

describeWithIsabelle("the examples' proofs", (isabelle) => {
  test.each([
    ["two-phase", ["Consistent"]],
    ["peterson", ["MutualExclusion", "NoDeadlock", "FirstIsServed", "SecondIsServed"]],
  ])("prove every property of %s", async (name, properties) => {
    const options = { ...subjectOf(example(name)).project, isabelle, writable: false };
    const { theorems, errors } = await proveModel(compileModel(example(name)), options, {});
    expect(errors).toEqual([]);
    expect(theorems).toMatchObject(properties.map((name) => ({ name, status: "proved" })));
  });
});
