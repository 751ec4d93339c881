import { expect, test } from "vitest";
import { expectOrbits } from "./orbits.js";

test("on random models, the count under symmetry is that of the orbits", async () => {
  let reduced = 0;
  for (let seed = 100; seed < 250; seed++) reduced += Number(await expectOrbits(seed));
  expect(reduced).toBeGreaterThan(75);
});

test.each(["listed", "built"] as const)("and with ids that are %s strings", async (naming) => {
  let reduced = 0;
  for (let seed = 0; seed < 45; seed++) reduced += Number(await expectOrbits(seed, naming));
  expect(reduced).toBeGreaterThan(20);
});
