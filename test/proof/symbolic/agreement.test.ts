import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { corpusSample } from "../../differential/samples.js";
import { writeModel } from "../../helpers/models.js";
import { disagreements } from "./agreement.js";

test("the circuits agree with the plain run, and the comparison notices when they do not", async () => {
  const sample = corpusSample("numbers.ts");
  expect(await disagreements(sample, "reachable")).toEqual({ faults: [], tooLarge: [], share: 1 });
  const source = readFileSync(sample.file, "utf8").replace("[Math.floor(", "[Math.trunc(");
  const changed = { ...sample, model: loadModel(writeModel(source)) };
  expect((await disagreements(changed, "reachable")).faults[0]).toMatch(/^Divide/);
});
