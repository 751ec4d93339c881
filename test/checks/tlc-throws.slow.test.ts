import { describe, expect, test } from "vitest";
import { tlc } from "../../src/index.js";
import { ModelError } from "../../src/support/errors.js";
import {
  GUARDED,
  PARTS,
  THROWING,
  throwingModel,
  throwingProperties,
  throwingRefinement,
} from "../helpers/throwing-models.js";
import { favourStartUp } from "../helpers/tlc.js";

favourStartUp();

const PASSED = { violation: null, exitCode: 0 };

describe("tlc throws where a search does:", () => {
  const rules = throwingModel(
    { ...THROWING, ...GUARDED },
    "properties: { True: (s) => s.x > 0 }, constraint: (s) => s.y === 0 && s.xs.length === 2 && s.m.size === 2,",
  );

  test("nowhere, if nothing throws", async () => {
    expect(await tlc(rules, { parameters: { x: 1 } })).toMatchObject(PASSED);
  });

  test("nowhere, though its test asks more of a search than JavaScript does", async () => {
    const options = { parameters: { x: 2 }, rules: Object.keys(GUARDED) };
    expect(await tlc(rules, options)).toMatchObject(PASSED);
  });

  test.each(["unusedConstant", "beforeGuard"])("%s", async (rule) => {
    const run = tlc(rules, { parameters: { x: 2 }, rules: [rule] });
    await expect(run).rejects.toThrow(ModelError);
    await expect(run).rejects.toThrow(`rule ${rule} failed: the map has no key 2`);
  });

  const properties = throwingProperties();

  test.each(PARTS)("%s", async (_, x, choice) => {
    await expect(tlc(properties, { parameters: { x }, ...choice })).rejects.toThrow(ModelError);
  });

  test("the model that is refined", async () => {
    const file = throwingRefinement();
    expect(await tlc(file, { parameters: { x: 1 } })).toMatchObject(PASSED);
    await expect(tlc(file, { parameters: { x: 2 } })).rejects.toThrow("rule Stay failed");
  });
});
