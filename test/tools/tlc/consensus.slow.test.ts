import path from "node:path";
import { describe, expect, test } from "vitest";
import { writeWhole } from "../../../src/support/files.js";
import { generateTla } from "../../../src/compiler/targets/tla/generate.js";
import { BROKEN_VARIANTS, brokenVariant, editFile, scratchFolder } from "../../helpers/models.js";
import { agreedResult, crosscheck, favourStartUp, prepare } from "../../helpers/tlc.js";

favourStartUp();

test("TLC finds every property of consensus true at n = 2", async () => {
  expect(await agreedResult(prepare())).toEqual({ states: 248, depth: 13, violation: null });
});

test("TLC has the explorer's graph at n = 2", async () => {
  expect(await crosscheck(prepare())).toEqual({
    states: 248,
    transitions: 478,
    otherStates: 248,
    otherTransitions: 478,
    differences: [],
  });
});

test.each(Object.entries(BROKEN_VARIANTS))(
  "TLC catches %s by a shortest run",
  async (name, { n, length }) => {
    const broken = prepare(brokenVariant(name), { parameters: { n }, properties: ["Agreement"] });
    const { violation } = await agreedResult(broken, { workers: name === "skipCorrect" ? 2 : 1 });
    expect(violation.property).toBe("Agreement");
    expect(violation.trace).toHaveLength(length);
  },
);

describe("the cross-check fails on an edited spec", () => {
  function withEdits(...edits) {
    const consensus = prepare();
    const spec = path.join(scratchFolder(), "an edited copy.tla");
    writeWhole(spec, generateTla(consensus.ir, [])[0].text);
    for (const [from, to] of edits) editFile(spec, from, to);
    return crosscheck(consensus, spec);
  }

  test("a dropped guard", async () => {
    const { differences } = await withEdits(["/\\ p # ti\n", "/\\ TRUE\n"]);
    expect(differences[0]).toMatchObject({ kind: "transition", onlyIn: "other", rule: "SR7" });
    expect(differences[0].path).toHaveLength(1);
  });

  test("two swapped rule names", async () => {
    const result = await withEdits(
      ["SR1 ==", "SRx =="],
      ["SR4 ==", "SR1 =="],
      ["SRx ==", "SR4 =="],
    );
    expect(result).toMatchObject({ otherStates: 248, otherTransitions: 478 });
    expect([result.differences[0].rule, result.differences[0].otherRule].sort()).toEqual([
      "SR1",
      "SR4",
    ]);
  });

  test("an altered value, with equal counts", async () => {
    const result = await withEdits(["wj' = 0", "wj' = -1"]);
    expect(result).toMatchObject({ otherStates: 248, otherTransitions: 478 });
    expect(result.differences[0]).toMatchObject({
      rule: "OK",
      fields: [{ field: "wj", explorer: 0, other: -1 }],
    });
  });
});
