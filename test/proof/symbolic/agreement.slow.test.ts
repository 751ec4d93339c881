import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CORPUS, corpusSample, expressionSample, modelSample } from "../../differential/samples.js";
import { scratchFolder } from "../../helpers/models.js";
import { disagreements } from "./agreement.js";

async function expectAgreement(sample, endless: string[] = []) {
  const [reachable, arbitrary] = [
    await disagreements(sample, "reachable"),
    await disagreements(sample, "arbitrary"),
  ];
  expect([...reachable.faults, ...arbitrary.faults]).toEqual([]);
  // Arithmetic on arbitrary states may outgrow a circuit, but on a few reachable ones it must not.
  expect(reachable.tooLarge.filter((name) => !endless.includes(name))).toEqual([]);
  expect(arbitrary.share).toBeGreaterThanOrEqual(0.5);
}

describe("the circuits give the plain run's successors, verdicts and throws", () => {
  test.each(CORPUS)("for %s", (name) => expectAgreement(corpusSample(name)));
  test.each([1, 2])("for random expressions of seed %i", (seed) => {
    const sample = expressionSample(seed, 60, scratchFolder());
    // A circuit cannot tell that a closure over unknown numbers ends, and unrolls it to the limit.
    const closures = readFileSync(sample.file, "utf8").matchAll(
      /function\* (\w+).*reachableFrom\(/g,
    );
    return expectAgreement(
      sample,
      Array.from(closures, ([, name]) => name),
    );
  });
  test.each([1, 2, 3])("for the random model of seed %i", (seed) =>
    expectAgreement(modelSample(seed, scratchFolder())),
  );
});
