import { describe, expect, test } from "vitest";
import { runsThatThrow } from "../../src/checks/tlc-throws.js";
import { ModelError } from "../../src/support/errors.js";
import {
  GUARDED,
  PARTS,
  THROWING,
  throwingModel,
  throwingProperties,
  throwingRefinement,
} from "../helpers/throwing-models.js";
import { writeModel } from "../helpers/models.js";
import { favourStartUp, prepare, tlc } from "../helpers/tlc.js";

favourStartUp();

/** Without the command's own look at the model, which would meet each of these throws first. */
function run(file: string, x: number, choice: object = {}) {
  const { model, ir, instance } = prepare(file, { parameters: { x }, ...choice });
  const context = { session: { model } as never, instance, edited: false };
  return runsThatThrow(context, ir, { workers: 1 })(instance.properties, { tlc });
}

const PASSED = { violation: null };

describe("TLC throws where a search does:", () => {
  const rules = throwingModel(
    { ...THROWING, ...GUARDED },
    "constraint: (s) => s.y === 0 && s.xs.length === 2 && s.m.size === 2,",
  );

  test("nowhere, if nothing throws", async () => {
    expect(await run(rules, 1)).toMatchObject(PASSED);
  });

  test("nowhere, though its test asks more of a search than JavaScript does", async () => {
    expect(await run(rules, 2, { rules: Object.keys(GUARDED) })).toMatchObject(PASSED);
  });

  test.each(["unusedConstant", "beforeGuard"])("%s", async (rule) => {
    const result = run(rules, 2, { rules: [rule] });
    await expect(result).rejects.toThrow(ModelError);
    await expect(result).rejects.toThrow(`rule ${rule} failed: the map has no key 2`);
  });

  const properties = throwingProperties();

  test.each(PARTS)("%s", async (_, x, choice) => {
    await expect(run(properties, x, choice)).rejects.toThrow(ModelError);
  });

  test("the model that is refined", async () => {
    const file = throwingRefinement();
    expect(await run(file, 1)).toMatchObject(PASSED);
    await expect(run(file, 2)).rejects.toThrow("rule Stay failed");
  });
});

test("TLC has no verdict where the model catches a failure whose value it does not use", async () => {
  const file = writeModel(`import { defineModel, mapOf } from "stdform";
    export default defineModel<{ x: number }, { x: number }>({ name: "Catches", parameters: { x: 0 },
      *init({ x }) { yield { x }; },
      rules: { *Step(s) {
        try { if (s.x > 5) throw new Error(); const unused = mapOf([0, 0]).get(s.x); yield { x: 1 }; }
        catch { yield { x: 2 }; }
      } },
      properties: { NotTwo: (s) => s.x !== 2 } });`);
  await expect(run(file, 0)).rejects.toThrow(/may catch an error/);
});
