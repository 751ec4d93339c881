import { readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { Program } from "../../../src/search/fast/program.js";
import { declaredInstances } from "../../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { BROKEN_VARIANTS, brokenVariant, example } from "../../helpers/models.js";
import { both } from "./both.js";

const subset = path.join(PACKAGE_ROOT, "test", "fixtures", "subset");
const models = [
  ...readdirSync(subset).map((name) => [name, path.join(subset, name)]),
  ...["two-phase", "die-hard", "alternating-bit", "peterson", "paxos"].map((n) => [n, example(n)]),
].filter(([, file]) => file.endsWith(".ts"));

const WORDS = new Set(
  `use strict const let function return if else for switch case break default new null Int32Array
  Math imul operations returned heap out memo fail from at to words i t r shift slots missed top
  push pushParts intern array map subset unsortedSet number reserve begin init expand predicates
  brokenInvariant inConstraint view keyWidth restart arguments found properties choices initially step
  forget order list`.split(/\s+/),
);

test.each(models)("%s has one graph and one result in both engines", async (_, file) => {
  const { model, ir, agreed, differences } = both(file);
  const operations = await import("../../../src/search/fast/operations/index.js");
  for (const instance of declaredInstances(model)) {
    expect(await differences(instance)).toEqual([]);
    expect((await agreed(instance)).states).toBeGreaterThan(0);
    for (const property of instance.properties)
      await agreed({ ...instance, properties: [property] });

    // The code holds nothing of the model's text: no string, and only the engine's own words.
    const source = new Program(ir, instance).generated.source.replace('"use strict"', "");
    expect(source).toMatch(/^[\w\s(){}[\];,.:?=!<>&|^*+-]*$/);
    const words = new Set(source.match(/\b(?!(?:[cefkmvz]|from|at)\d+\b)[a-z_]\w*/gi));
    expect([...words].filter((word) => !WORDS.has(word) && !(word in operations))).toEqual([]);
  }
});

describe("consensus", () => {
  const { ir, agreed, differences } = both(BUNDLED_MODEL);

  test.each([
    [{ parameters: { n: 1 } }, { states: 4, transitions: 3, depth: 4 }],
    [{ parameters: { n: 2 } }, { states: 248, transitions: 478, depth: 13 }],
    [
      { parameters: { n: 2 }, view: true },
      { states: 132, depth: 12 },
    ],
    [{ parameters: { n: 2 }, rules: ["SR1", "SR3", "SR4", "SR6", "SR7"] }, { states: 45 }],
  ])("%j", async (choice, figures) => {
    expect(await agreed(choice)).toMatchObject({ ...figures, violation: null });
    expect(await differences(choice)).toEqual([]);
  });

  test("the cross-check finds a rule that was compiled wrongly", async () => {
    const rule = (name: string) => ir.rules.find((r) => r.name === name);
    const rules = ir.rules.map((r) => (r.name === "SR4" ? { ...rule("SR1"), name: "SR4" } : r));
    expect((await differences({}, { ...ir, rules }))[0]).toMatchObject({ rule: "SR4" });
  });

  test.each(["suspectImmortal", "skipCorrect"] as const)("%s is caught", async (name) => {
    const { n, length } = BROKEN_VARIANTS[name];
    const broken = both(brokenVariant(name));
    for (const view of [false, true]) {
      const result = await broken.agreed({ parameters: { n }, properties: ["Agreement"], view });
      expect(result.violation.trace).toHaveLength(length);
    }
  });
});
