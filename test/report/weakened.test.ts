import { expect, test } from "vitest";
import { explore, simulate } from "../../src/index.js";
import { changesBetween } from "../../src/report/diff.js";
import type { Report } from "../../src/report/result.js";
import { counterModel, editFile } from "../helpers/models.js";

const UP = { Up: "x < 3 ? [x + 1] : []" };
const lost = (old: Report, now: Report): string[] =>
  changesBetween(old, now).flatMap(({ subject, lost }) => (lost ? [subject] : []));

test("a pass is lost if its label now stands for other parameters", async () => {
  const run = (k: number): Promise<Report> => {
    const model = counterModel(UP, `parameters: { n: 1, k: ${k} }, properties: { P: () => true }`);
    editFile(model, "defineModel<State>", "defineModel<State, { n: number; k: number }>");
    return explore(model, { parameters: { n: 4 } });
  };
  expect(lost(await run(5), await run(1))).toEqual(["parameters of n=4"]);
});

test("a pass is lost to a new constraint, and not by lifting one", async () => {
  const small = "properties: { P: (s) => s.x < 9 }";
  const whole = await explore(counterModel(UP, small));
  const model = counterModel({ Up: "[x + 1]" }, `constraint: (s) => s.x < 4, ${small}`);
  const cut = await explore(model);
  expect([lost(whole, cut), lost(cut, whole)]).toEqual([["explorer, default: extent"], []]);
  expect((await simulate(model)).warnings).toEqual([
    expect.stringContaining("only within the constraint"),
  ]);
});

test("a pass is lost if its trigger is no longer ever true", async () => {
  const run = (x: number): Promise<Report> =>
    explore(
      counterModel(
        UP,
        `properties: { P: leadsTo((s) => s.x === ${x}, (s) => s.x === 3, { fair: ["Up"] }) }`,
      ),
    );
  expect(lost(await run(1), await run(7))).toEqual(["explorer, default: P"]);
});
