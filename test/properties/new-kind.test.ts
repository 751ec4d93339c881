/** A kind needs nothing but its lowering: here `leadsTo(p, q)` is made to mean p ↝ □q, as no kind does. */
import { expect, test, vi } from "vitest";
import { compileIsabelle } from "../../src/compiler/targets/isabelle/generate.js";
import { searchFast } from "../../src/search/fast/search.js";
import { violates } from "../../src/search/plain/counterexample.js";
import { search } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { findTlc } from "../../src/tools/tlc/find.js";
import { runTlc } from "../../src/tools/tlc/run.js";
import { compileModel } from "../helpers/compile.js";
import { counterModel } from "../helpers/models.js";

vi.mock("../../src/properties/lowering.js", async (original) => {
  const real = await original();
  const { parameters, lower } = real.loweringOf("leadsTo");
  const stable = { parameters, lower: (read) => ({ ...lower(read), stable: true }) };
  return { ...real, loweringOf: (kind) => (kind === "leadsTo" ? stable : real.loweringOf(kind)) };
});

// From 0, x goes to 1 and ends in 2, or else goes round 3 and 4 for ever.
const file = counterModel(
  { Go: "x === 0 ? [1, 3] : x === 1 ? [2] : x === 2 ? [] : [7 - x]" },
  `properties: {
    Settles: leadsTo((s) => s.x === 1, (s) => s.x === 2, { fair: ["Go"] }),
    Flickers: leadsTo((s) => s.x === 3, (s) => s.x === 4, { fair: ["Go"] }),
    Idle: leadsTo((s) => s.x === 9, (s) => s.x === 4, { fair: ["Go"] }),
  }`,
);
const [model, ir] = [loadModel(file), compileModel(file)];
const instance = resolveInstance(model);

test.each([
  ["the plain run", () => search(model, instance)],
  ["the fast engine", () => searchFast(model, ir, instance, { workers: 1 })],
])("%s decides it", async (_, run) => {
  const { violations, untriggered } = await run();
  expect(violations.map(({ property }) => property)).toEqual(["Flickers"]);
  expect(untriggered).toEqual(["Idle"]);
  const system = new TransitionSystem(model, instance);
  expect(violates(system, violations[0])).toBe(true);
  expect(violates(system, { ...violations[0], property: "Settles" })).toBe(false);
});

test("TLC decides it", async () => {
  const options = { tlc: await findTlc() };
  const run = (...properties) => runTlc(ir, { ...instance, properties }, options, { workers: 1 });
  expect((await run("Settles", "Idle")).violation).toBeNull();
  expect((await run("Flickers")).violation.property).toBe("Flickers");
});

test("Isabelle states it", () => {
  const theories = compileIsabelle(ir).files.map(({ text }) => text.replace(/\s+/g, " "));
  expect(theories.join()).toMatch(
    /reaches \(\\<lambda>s\. x s = 1\) run \\<longrightarrow> \(\\<exists>i\. \\<forall>j\. i \\<le> j/,
  );
});
