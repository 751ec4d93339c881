import { readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { validateForTlc } from "../../../src/checks/translation.js";
import { generateFast } from "../../../src/compiler/targets/fast/generate.js";
import { Heap } from "../../../src/search/fast/heap.js";
import { constantsIn } from "../../../src/search/fast/values.js";
import { declaredInstances } from "../../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { BROKEN_VARIANTS, brokenVariant, example, writeModel } from "../../helpers/models.js";
import { both } from "./both.js";

const subset = path.join(PACKAGE_ROOT, "test", "fixtures", "subset");
const models = [
  ...readdirSync(subset).map((name) => [name, path.join(subset, name)]),
  ...["two-phase", "die-hard", "alternating-bit", "peterson", "paxos"].map((n) => [n, example(n)]),
].filter(([, file]) => file.endsWith(".ts"));

test.each(models)("%s means the same to both engines and to the interpreter", async (_, file) => {
  const { model, ir, agreed, differences } = both(file);
  for (const instance of declaredInstances(model)) {
    await expect(validateForTlc(model, ir, instance, {})).resolves.toBeTypeOf("function");
    expect(await differences(instance)).toEqual([]);
    expect((await agreed(instance)).states).toBeGreaterThan(0);
    for (const property of instance.properties)
      await agreed({ ...instance, properties: [property] });
  }
});

test("the code holds nothing of the model's text, and so is the same whatever that says", () => {
  const [plain, odd] = ["wordOne", 'x"); process.exit(); `${'].map((text) => {
    const word = JSON.stringify(text);
    const { model, ir } = both(
      writeModel(`import { defineModel } from "stdform";
        export default defineModel<{ readonly said: string }>({ name: "M",
          *init() { yield { said: "" }; },
          rules: { *Say() { yield { said: ${word} }; } },
          properties: { Quiet: (s) => s.said !== ${word} } });`),
    );
    return generateFast(ir, declaredInstances(model)[0], constantsIn(new Heap(), [])).bytes;
  });
  expect(odd).toEqual(plain);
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
