import { describe, expect, test } from "vitest";
import { findWitness } from "../../../src/proof/prover/witness.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { climbingModel } from "./models.js";

function search(property: string, guard?: string, control = {}) {
  const file = climbingModel(`Goal: ${property}`, guard);
  return findWitness(loadModel(file), compileModel(file), "Goal", control);
}

describe("the search for a run to a sometimes", () => {
  test("takes the default instance, with a run for each value, and stops there", async () => {
    const each = "forAll(({ n }) => range(1, n), (k) => sometimes((s) => s.x === k))";
    expect(await search(each, "true")).toMatchObject({
      kind: "reached",
      instance: { label: "n=2" },
      runs: [{ arguments: [1] }, { arguments: [2] }],
    });
  });

  test("goes on to larger instances", async () => {
    const found = await search("sometimes((s) => s.x === 4)");
    expect(found).toMatchObject({ kind: "reached", instance: { label: "n=4" } });
  });

  test("gives the default instance as violated if none has a run for each value", async () => {
    const each = "forAll(() => [1, -1], (k) => sometimes((s) => s.x === k))";
    expect(await search(each)).toMatchObject({
      kind: "violated",
      instance: { label: "n=2" },
      violation: { arguments: [-1] },
    });
  });

  test("has no verdict if the model's own instance is not finished", async () => {
    const found = await search("sometimes((s) => s.x < 0)", "n === 2", { maxStates: 50 });
    expect(found.kind).toBe("unknown");
  });
});
