import { expect, test, vi } from "vitest";
import { prove } from "../../src/index.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { mistranslatedCounter } from "./mistranslation.js";

vi.mock("../../src/compiler/compiled.js", { spy: true });

describeWithIsabelle("a fault in the compiler", () => {
  test.each([7, 2600])("that shows at depth %i leaves prove with no verdict", async (last) => {
    const error = await prove(await mistranslatedCounter(last)).catch((thrown) => thrown);
    expect([error.exitCode, error.report.verdicts[0].verdict]).toEqual([3, "not-run"]);
    expect(error.message).toMatch(new RegExp(`disagree on rule Up[^]*x = ${last}\n`));
  });
});
