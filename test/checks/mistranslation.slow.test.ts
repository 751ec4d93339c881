import { expect, test, vi } from "vitest";
import { irOf } from "../../src/compiler/compiled.js";
import { explore, tlc } from "../../src/index.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { runTlc } from "../../src/tools/tlc/run.js";
import { compileModel } from "../helpers/compile.js";
import { counterModel } from "../helpers/models.js";
import { mistranslatedCounter } from "./mistranslation.js";

vi.mock("../../src/compiler/compiled.js", { spy: true });
vi.mock("../../src/tools/tlc/run.js", { spy: true });
const { runTlc: realTlc } = await vi.importActual("../../src/tools/tlc/run.js");

test.each([7, 2600])("tlc gives no verdict on a step that is missing at depth %i", async (last) => {
  const { exitCode, report } = await tlc(await mistranslatedCounter(last)).catch((error) => error);
  expect([exitCode, report.verdicts[0].verdict]).toEqual([3, "not-run"]);
  expect(renderTerminal(report, false)).toMatch(
    new RegExp(`disagree on rule Up[^]*x = ${last}\n *only the plain run gives { x: ${last + 1} }`),
  );
});

test("explore leaves a mistranslated model to the plain run, which finds the violation", async () => {
  const model = await mistranslatedCounter(2600);
  await expect(explore(model, { engine: "fast" })).rejects.toThrow("disagree on rule Up");
  expect((await explore(model)).violation.trace).toHaveLength(2602);
});

test("tlc gives no verdict if TLC counts other states than the explorer", async () => {
  vi.mocked(irOf).mockReset();
  const counter = (last) =>
    counterModel({ Up: `x < ${last} ? [x + 1] : []` }, "properties: { P: (s) => s.x < 9 }");
  vi.mocked(runTlc).mockImplementationOnce((_, ...rest) =>
    realTlc(compileModel(counter(3)), ...rest),
  );
  await expect(tlc(counter(5))).rejects.toThrow("TLC found 4 states, and the explorer 6");
});
