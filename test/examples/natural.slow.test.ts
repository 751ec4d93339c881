import { expect, test } from "vitest";
import { crosscheck, induct } from "../../src/index.js";
import { naturalModel } from "../helpers/models.js";

// The first two figures are those of MCAlternatingBit and MCChangRoberts in tlaplus/Examples.
test.each([
  ["abp", 240],
  ["changroberts", 137],
  ["kvstore", 28_305],
  ["lamportmutex", 70_472],
])("%s, as a new user would write it, compiles and has %i states", async (name, states) => {
  expect(await crosscheck(naturalModel(name), { against: "fast" })).toMatchObject({
    states,
    differences: [],
  });
});

test("induct shows a Record, an optional field and a bag as the model has them", async () => {
  const { cells } = await induct(naturalModel("drafted"));
  expect(JSON.stringify(cells)).toMatch(
    /"phase":\{"1":\d,"2":\d\},"server":\{\},"requests":\{"#bag":\[\d\]/,
  );
});
