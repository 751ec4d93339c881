import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CONSTRUCTORS, loweringOf, OPTIONS } from "../../src/properties/lowering.js";
import * as library from "../../src/runtime/index.js";

/** Reads each argument as its own name. */
const NAMES = {
  predicate: (name) => ({ name }),
  optionalPredicate: (name) => ({ name }),
  relation: (name) => ({ name }),
  rules: (name) => [name],
  fairness: () => "fairness",
  ranking: () => ({}),
  refinement: () => ({ model: "model" }),
};
const goal = { name: "goal" };
const temporal = (trigger, stable) => ({
  form: "temporal",
  trigger,
  goal,
  stable,
  fairness: "fairness",
});

// Every tool takes its formula from the lowering, so no comparison of tools could show a fault in it.
const MEANINGS = {
  deadlockFree: { form: "progress", unless: { name: "unless" }, ignoring: [], acyclic: false },
  terminates: {
    form: "progress",
    unless: { name: "until" },
    ignoring: ["ignoring"],
    acyclic: true,
  },
  eventually: temporal("start", false),
  leadsTo: temporal({ name: "trigger" }, false),
  alwaysEventually: temporal("anywhere", false),
  eventuallyAlways: temporal("start", true),
  everyStep: { form: "step", holds: { name: "holds" } },
  sometimes: { form: "reachability", goal },
  refines: { form: "refinement", model: "model" },
};
const LOWERED = CONSTRUCTORS.filter((kind) => kind !== "forAll");

test.each(LOWERED)("%s has its core form", (kind) => {
  expect(loweringOf(kind).lower(NAMES)).toEqual(MEANINGS[kind]);
});

test.each(LOWERED)("the parameters that are listed for %s are its constructor's", (kind) => {
  const { parameters } = loweringOf(kind);
  const options = MEANINGS[kind].form === "temporal" ? { fair: [] } : {};
  const made = library[kind](...parameters.map((name) => (name === OPTIONS ? options : name)));
  const named = parameters.filter((name) => name !== OPTIONS);
  expect(made).toMatchObject({ kind, ...Object.fromEntries(named.map((name) => [name, name])) });
});

test("forAll, and a name that every object inherits, have no lowering", () => {
  expect(["forAll", "toString", undefined].map(loweringOf)).toEqual([null, null, null]);
});

test("the schema of a report lists each kind", () => {
  const file = new URL("../../schema/report.schema.json", import.meta.url);
  const { kind } = JSON.parse(readFileSync(file, "utf8")).properties.verdicts.items.properties;
  expect(kind.enum).toEqual(["invariant", ...CONSTRUCTORS]);
});
