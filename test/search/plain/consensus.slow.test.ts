import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { search } from "../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { brokenVariant } from "../../helpers/models.js";

const SEVEN = ["SR1", "SR2", "SR3", "SR4", "SR5", "SR6", "SR7"];
const run = (file, n, choice) => {
  const model = loadModel(file ?? BUNDLED_MODEL);
  return search(model, resolveInstance(model, { parameters: { n }, ...choice }));
};

test.each([
  [1, {}, { states: 4, transitions: 3, depth: 4 }],
  [2, {}, { states: 248, transitions: 478, depth: 13 }],
  [2, { rules: SEVEN }, { states: 45, transitions: 76, depth: 6 }],
  [2, { view: true }, { states: 132, depth: 12 }],
  [3, { view: true }, { states: 36_257, depth: 32 }],
])("n = %i with %j has the right figures", async (n, choice, figures) => {
  expect(await run(undefined, n, choice)).toMatchObject({ ...figures, violation: null });
});

test("all of the paper's seven rules fire at n = 3", async () => {
  const result = await run(undefined, 3, { rules: SEVEN });
  expect(result).toMatchObject({
    states: 50_048,
    transitions: 173_099,
    depth: 21,
    violation: null,
  });
  expect(SEVEN.filter((rule) => result.rules[rule] > 0)).toEqual(SEVEN);
});

test.each([
  ["suspectImmortal", 2, "Agreement", 9],
  ["suspectImmortal", 2, "Validity", 7],
  ["skipCorrect", 2, "Agreement", 9],
  ["roundShort", 3, "Agreement", 13],
])("%s at n = %i breaks %s in %i states", async (variant, n, property, length) => {
  const { violation } = await run(brokenVariant(variant), n, { properties: [property] });
  expect([violation.property, violation.trace.length]).toEqual([property, length]);
});
