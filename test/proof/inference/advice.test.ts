import { expect, test } from "vitest";
import { rankAdvice } from "../../../src/proof/inference/ranks/advice.js";
import { compileModel } from "../../helpers/compile.js";
import { writeModel } from "../../helpers/models.js";

const LINKS = "() => setOf({ from: 1, to: 2 })";
const PAIRS = "() => setOf<readonly [number, number]>([1, 2])";
const UNNAMED =
  "(s) => rank(s, value)\nThe rank takes the whole value of a forAll, so name that, as in (value) => …";
const CASES = [
  [LINKS, "link", "(s) => rank(s, link)"],
  [LINKS, "s", "(s2) => rank(s2, s)"],
  [LINKS, "{ from, to: target }", "(s) => rank(s, { from, to: target })"],
  [PAIRS, "[a, b]", "(s) => rank(s, [a, b])"],
  [LINKS, "{ from }", UNNAMED],
  [PAIRS, "[, b]", UNNAMED],
  [LINKS, "", UNNAMED],
];

test("the advice on a rank uses only names that the forAll has", () => {
  const properties = CASES.map(
    ([domain, pattern], i) =>
      `P${i}: forAll(${domain}, (${pattern}) => eventually((t) => t.x > 0, { fair: ["Up"] }))`,
  );
  const ir = compileModel(
    writeModel(`
      import { defineModel, eventually, forAll, setOf } from "stdform";
      export default defineModel<{ x: number }>({
        name: "Links",
        *init() { yield { x: 0 }; },
        rules: { *Up() { yield { x: 1 }; } },
        properties: { ${properties.join(", ")} },
      });`),
  );
  const rank = { name: "rank", source: "", callees: [] };
  const advised = CASES.map((_, i) =>
    rankAdvice([{ property: `P${i}`, rank, pending: null }], ir, false, "model.ts", '"./x.js"'),
  );
  expect(advised.map((text) => text.split("  rank: ")[1])).toEqual(CASES.map((one) => one[2]));
});
