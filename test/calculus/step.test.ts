import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import { seededChoice } from "../../src/support/random.js";
import { showSteps } from "../../src/calculus/step.js";
import { Lockstep } from "../../src/calculus/stepping/lockstep.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { UsageError } from "../../src/support/errors.js";
import { brokenVariant, editedModel } from "../helpers/models.js";

const consensus = loadModel(BUNDLED_MODEL);
const show = (path: string, choice = {}, model = consensus) =>
  showSteps(model, resolveInstance(model, choice), path === "" ? [] : path.split(","));

describe("a step in the model and the calculus", () => {
  test("with no path, shows the start and what can follow", async () => {
    const { data } = await show("");
    expect(data.steps.map(({ name }) => name)).toEqual(["TI:1"]);
    expect(data.next.map(({ name, location }) => `${name} at ${location}`)).toEqual([
      "SR1:1 at 1",
      "SR1:2 at 2",
      "SR7 at 2",
    ]);
  });

  test("gives the terms, the derivation and the fields that change", async () => {
    const { data, lines } = await show("TI:2,SR4");
    const { calculus, model, state } = data.steps[1];
    expect(calculus).toMatchObject({ action: "τ", derivation: "Red(Res(Par(SumR(Susp))))" });
    expect(calculus.before.processes).toContain("2[C1_2(1, ((⊥, 0), (2, 0)), {}, 1)]");
    expect(calculus.after.processes).toContain("2[C1_2(1, ((⊥, 0), (2, 0)), {(⊥, 1, 1)}, 2)]");
    expect(model.rule).toBe("SR4");
    expect(model.changes.map(({ path }) => path.replace(/\{.*\}/, ""))).toEqual([
      "in1.M",
      "in1.next",
    ]);
    expect(state.ti).toBe(2);
    expect(lines.join("\n")).toMatch(/− \| 2\[C1_2[^]*τ by Red[^]*\+ \| 2\[C1_2[^]*next: 1 → 2/);
    expect(JSON.parse(JSON.stringify(data))).toEqual(data);
  });

  test("follows a run to its end", async () => {
    const { data, lines } = await show("SR9,W2,OK", { parameters: { n: 1 } });
    expect(data.steps[3].calculus).toMatchObject({ action: "ok!", derivation: "Red(Res(Snd))" });
    expect([data.ok, data.next, lines.at(-1)]).toEqual([
      true,
      [],
      "Neither side has a further step.",
    ]);
  });

  test("stops at a step that the model lacks", async () => {
    const { data, lines } = await show("TI:2,SR7,W1,SR4", { rules: ["SR4", "SR7"] });
    expect([data.ok, data.steps.length, data.steps[2].model]).toEqual([false, 3, null]);
    expect(lines.join("\n")).toMatch(/PSusp[^]*no rule takes this step/);
  });

  test("stops at a step that the calculus lacks", async () => {
    const { data } = await show("SR4", {}, loadModel(brokenVariant("suspectImmortal")));
    expect(data).toMatchObject({
      ok: false,
      steps: [{}, { calculus: null, model: { rule: "SR4" } }],
    });
  });

  test.each([
    ["SR12", /unknown rule "SR12"; did you mean/],
    ["SR1:3", /no step SR1:3 after TI:1; choose from SR1:1, SR1:2, SR7/],
    ["TI:3", /no step TI:3 at the start; choose from TI:1, TI:2/],
    ["SR1,TI", /no step TI after/],
    ["SR1:0", /"SR1:0" is not a step of a path/],
    ["SR1,,SR1", /"" is not a step of a path/],
  ])("refuses the path %s", async (path, message) => {
    await expect(show(path)).rejects.toThrow(message);
    await expect(show(path)).rejects.toThrow(UsageError);
  });
});

describe("random runs with more agents", () => {
  /** The rules taken, and those of any step that only one side has. */
  function walk(model, n: number, runs: number) {
    const lockstep = new Lockstep(model, resolveInstance(model, { parameters: { n } }));
    const choose = seededChoice(n);
    const [taken, lone] = [new Set(), new Set()];
    for (let run = 0; run < runs; run++)
      for (let position = lockstep.start; ;) {
        const all = lockstep.choices(position);
        for (const choice of all) if (!choice.inModel || !choice.step) lone.add(choice.rule);
        // Left to chance, nearly every run would spend its crashes at once.
        const crashes = choose(3 * n) === 0;
        const choices = all.filter((c) => c.inModel && c.step && (crashes || c.rule !== "SR7"));
        if (choices.length === 0) break;
        const { rule, state, step } = choices[choose(choices.length)];
        taken.add(rule);
        position = { state, configuration: step.result };
      }
    return { taken, lone };
  }

  test.each([
    [3, 30],
    [4, 10],
    [5, 5],
  ])("with n = %i, both sides offer the same steps all the way", (n, runs) => {
    const { taken, lone } = walk(consensus, n, runs);
    expect([...lone]).toEqual([]);
    expect([...taken]).toEqual(expect.arrayContaining(["SR2", "SR5", "SR7", "W1", "OK"]));
  });

  test("they catch a rule that two agents never take", () => {
    const file = editedModel("phase1.ts", "updater(c.round, M, c.V)", "updater(c.round, M, V)");
    expect([...walk(loadModel(file), 3, 5).lone]).toEqual(["SR2"]);
  });
});
