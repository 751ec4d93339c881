import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { stdform } from "../support/cli.js";
import { counterModel, editFile, scratchFolder } from "../support/models.js";

const counter = (limit, property = "Small: (s) => s.x < 3", rule = "Up") =>
  counterModel({ [rule]: `x < ${limit} ? [x + 1] : []` }, `properties: { ${property} }`);
const trace = path.join(scratchFolder(), "bug.json");
beforeAll(() => stdform(["explore", counter(5), "--itf", trace]));

function withAnotherField() {
  const model = counter(5);
  editFile(model, "yield { x };", "yield { x, y: 0 };");
  return model;
}

test.each([
  ["the fault is still there", () => counter(5), 0, 1, /still violates Small/],
  ["the rule was mended", () => counter(2), 1, 0, /Step 4 no longer holds/],
  [
    "the property was mended",
    () => counter(5, "Small: (s) => s.x < 9"),
    0,
    0,
    /no longer violates/,
  ],
  ["the fault comes sooner", () => counter(2, "Small: (s) => s.x < 2"), 1, 1, /still violate/],
  ["the property is gone", () => counter(5, "Other: () => true"), 0, 3, /no property Small/],
  ["the rule is renamed", () => counter(5, undefined, "Rise"), 1, 3, /no rule Up/],
  ["the state has another field", withAnotherField, 1, 3, /the field y/],
])("replay, without and with --expect-fixed, when %s", async (_, make, plain, guarded, said) => {
  const args = ["replay", trace, make()];
  expect((await stdform(args)).exitCode).toBe(plain);
  const { exitCode, stdout, stderr } = await stdform([...args, "--expect-fixed"]);
  expect([exitCode, stdout + stderr]).toEqual([guarded, expect.stringMatching(said)]);
});
