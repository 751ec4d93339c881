import { describe, expect, test } from "vitest";
import { tlaModule } from "../../src/compiler/targets/tla/module.js";
import { explore } from "../../src/index.js";
import { compileModel } from "../helpers/compile.js";
import { counterModel } from "../helpers/models.js";

/** Between 0 and 1, each of Left and Right is enabled in one state, and ends the run. */
const flipping = (fairness: string) =>
  counterModel(
    { Flip: "x < 2 ? [1 - x] : []", Left: "x === 0 ? [2] : []", Right: "x === 1 ? [2] : []" },
    `properties: { Ends: eventually((s) => s.x === 2, ${fairness}) },`,
  );

describe("fairness of a group", () => {
  test.each([
    ['{ fair: ["Left", "Right"] }', false],
    ['{ fair: [["Left", "Right"]] }', true],
    ['{ fair: ["Flip"], strong: ["Left"] }', true],
    ['{ strong: [["Flip", "Left"]] }', false],
  ])("decides %s", async (fairness, ok) => {
    expect(await explore(flipping(fairness))).toMatchObject({ ok });
  });

  test("is that of the disjunction in TLA+", () => {
    const ir = compileModel(flipping('{ fair: [["Left", "Right", "Left"], "Flip"] }'));
    expect(tlaModule(ir).text).toContain("WF_vars(Left \\/ Right) /\\ WF_vars(Flip)");
  });

  test.each([
    ["[[]]", "a group in fair must name a rule"],
    ['[["Left", "Rigth"]]', "Rigth"],
    ['[[["Left"]]]', "fair has a list where a rule's name must be"],
  ])("refuses %s", async (fair, message) => {
    await expect(explore(flipping(`{ fair: ${fair} }`))).rejects.toThrow(message);
  });
});
