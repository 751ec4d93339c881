import { describe, expect, test } from "vitest";
import { explore, generate, induct, simulate, tlc } from "../../src/index.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { cellsModel } from "../helpers/refinement-models.js";
import { favourStartUp } from "../helpers/tlc.js";

favourStartUp();

const TOOLS = {
  plain: (file) => explore(file, { engine: "plain", workers: 1 }),
  fast: (file) => explore(file, { engine: "fast", workers: 1 }),
  tlc: (file) => tlc(file, { workers: 1 }),
};

const SOME_PUT = 'implies: { fair: [["Put"], "Touch"] }';

describe.each(Object.entries(TOOLS))("refines under forAll, in %s", (_, run) => {
  test("names the value for which a step is none of the other model's", async () => {
    expect(await run(cellsModel())).toMatchObject({ exitCode: 0 });
    expect(await run(cellsModel("", "true", "2 * i"))).toMatchObject({
      violation: { arguments: [2], mapped: { after: { value: 4 } } },
    });
  });

  test("passes where the fairness follows", async () => {
    expect(await run(cellsModel(`fair: ["Put"], ${SOME_PUT}`))).toMatchObject({ exitCode: 0 });
  });

  test("judges in the other model what is enabled", async () => {
    const report = await run(cellsModel(`fair: ["Put"], ${SOME_PUT}`, "i === 1"));
    expect(report.violation).toMatchObject({
      arguments: [2],
      loop: { to: 1, rule: null },
      neglected: { model: "Once", rules: ["Put"], strong: false },
    });
    expect(renderTerminal(report, false)).toContain("As Once sees it, Put stays enabled");
  });

  test("names the argument of a rule that is starved", async () => {
    const { violation } = await run(cellsModel('fair: [], implies: { strong: ["Put"] }'));
    expect(violation.neglected).toMatchObject({ rules: ["Put"], argument: 1, strong: true });
  });
});

describe("refines", () => {
  test("under forAll is checked under symmetry, and by induct", async () => {
    const broken = cellsModel("", "true", "3");
    expect(await explore(broken, { symmetry: true, workers: 1 })).toMatchObject({ exitCode: 1 });
    expect(await explore(cellsModel(), { symmetry: true, workers: 1 })).toMatchObject({ ok: true });
    expect(await induct(broken)).toMatchObject({ exitCode: 1 });
    expect(await induct(cellsModel())).toMatchObject({ exitCode: 0 });
  });

  test("with fairness gets no verdict from its steps alone", async () => {
    const model = cellsModel(`fair: [], ${SOME_PUT}`);
    await expect(simulate(model)).rejects.toThrow("none of the properties could be checked");
    await expect(induct(model, { properties: ["Each"] })).rejects.toThrow("Each is not");
  });

  test.each([
    ['fair: ["Put"]', "say what the fairness must give"],
    ['implies: { fair: ["Put"] }', "which rules are fair"],
    ["fair: [], implies: {}", "implies must name a rule of Once"],
    ['fair: [], implies: { weak: ["Put"] }', "in implies"],
    ['fair: [], implies: { fair: ["Tuoch"] }', "Touch"],
    ["parameters: () => ({ top: i })", "depend on the variable of forAll"],
  ])("refuses %s", async (options, message) => {
    await expect(generate(cellsModel(options))).rejects.toThrow(message);
  });
});
