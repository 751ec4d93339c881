import { expect, test } from "vitest";
import { compileModel } from "../../../helpers/compile.js";
import { explore, simulate } from "../../../../src/index.js";
import { renderTerminal } from "../../../../src/report/terminal.js";
import { counterModel } from "../../../helpers/models.js";

const withLemmas = (lemmas: string) =>
  counterModel(
    { Up: "x < 3 ? [x + 1] : []" },
    `lemmas: { ${lemmas} }, properties: { Small: ({ x }) => x < 9 },`,
  );

test("lemmas follow the properties, and are marked", async () => {
  const model = withLemmas("Natural: ({ x }) => x >= 0");
  const marks = (list) => list.map(({ name, lemma }) => [name, lemma]);
  const expected = [
    ["Small", undefined],
    ["Natural", true],
  ];
  expect(marks(compileModel(model).properties)).toEqual(expected);
  const report = await explore(model);
  expect(marks(report.verdicts)).toEqual(expected);
  expect(renderTerminal(report, false)).toMatch(/Natural \(lemma\) +✓ checked/);
});

test("every search finds a false lemma", async () => {
  const model = withLemmas("Tiny: ({ x }) => x < 2");
  const reports = [
    await explore(model, { engine: "plain" }),
    await explore(model, { engine: "fast" }),
    await simulate(model),
  ];
  for (const { violation } of reports)
    expect([violation.property, violation.trace.length]).toEqual(["Tiny", 3]);
});

test("a lemma is a predicate with a name of its own", async () => {
  const twice = withLemmas("Small: ({ x }) => x < 5");
  await expect(explore(twice)).rejects.toThrow("Small is both a property and a lemma");
  expect(() => compileModel(twice)).toThrow("Small is both a property and a lemma");
  await expect(explore(withLemmas("Live: deadlockFree()"))).rejects.toThrow("lemma Live must be");
});
