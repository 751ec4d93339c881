import { expect, test, vi } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { brokenVariant } from "../../helpers/models.js";
import { both } from "./both.js";

vi.mock("node:worker_threads", async (real) =>
  (await import("./threads.js")).fromSource(await real()),
);

const { model, ir, agreed, differences } = both(BUNDLED_MODEL);
const parameters = { n: 3 };

test.each([1, 2, 4])("n = 3 has its figures on %i threads", async (workers) => {
  const result = await searchFast(model, ir, resolveInstance(model, { parameters }), { workers });
  const figures = { states: 1_076_618, transitions: 4_207_599, depth: 34, violation: null };
  expect(result).toMatchObject(figures);
});

test("n = 3 has the plain run's graph", async () => {
  expect(await differences({ parameters })).toEqual([]);
});

test("n = 3 under the view has the plain run's graph and figures", async () => {
  expect(await agreed({ parameters, view: true })).toMatchObject({ states: 36_257, depth: 32 });
  expect(await differences({ parameters, view: true })).toEqual([]);
});

test("a round too few gives the plain run's counterexample", async () => {
  const choice = { parameters, properties: ["Agreement"] };
  const { violation } = await both(brokenVariant("roundShort")).agreed(choice);
  expect(violation.trace).toHaveLength(13);
});
