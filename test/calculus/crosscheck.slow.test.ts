import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import { calculusApplies } from "../../src/calculus/applicability.js";
import { distinguish } from "../../src/calculus/bisimulation.js";
import { ltsOf } from "../../src/calculus/claims/bisimilarity.js";
import { initialConfiguration, specification } from "../../src/calculus/consensus/encoding.js";
import { StandardForms } from "../../src/calculus/consensus/standard-form.js";
import { consensusSystem } from "../../src/calculus/consensus/system.js";
import { TermEvaluator } from "../../src/calculus/evaluation.js";
import { CalculusGraph } from "../../src/calculus/graph.js";
import { feedCalculus } from "../../src/calculus/source.js";
import { NIL } from "../../src/calculus/syntax.js";
import { compareGraphs } from "../../src/graph/compare/compare.js";
import { buildGraph } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { UsageError } from "../../src/support/errors.js";
import { brokenVariant, editedModel, example } from "../helpers/models.js";
import { editedSystem, parametersFor } from "./variants.js";

const consensus = loadModel(BUNDLED_MODEL);
const PAPER_RULES = ["SR1", "SR2", "SR3", "SR4", "SR5", "SR6", "SR7"];
const ALL_RULES = Object.keys(consensus.definition.rules);

async function run({ model = consensus, choice = {}, options = {}, control = {} } = {}) {
  const instance = resolveInstance(model, choice);
  const reference = await buildGraph(model, instance, control);
  let decide;
  const comparison = await compareGraphs(reference, async (sink) => {
    decide = await feedCalculus(model, { instance, reference, sink }, options, control);
  });
  const claims = await decide();
  const failed = claims.filter(({ holds }) => !holds).map(({ name }) => name);
  return { comparison, failed, claims: Object.fromEntries(claims.map((c) => [c.name, c])) };
}
const rulesOf = ({ trace }) => trace.map(({ rule }) => rule);

describe("the model and the paper's encoding", () => {
  test.each([
    [{ n: 1 }, 4, 3],
    [{ n: 2 }, 248, 478],
  ])("correspond for %j", async (parameters, states, transitions) => {
    const { comparison, failed, claims } = await run({ choice: { parameters } });
    const other = { otherStates: states, otherTransitions: transitions };
    expect(comparison).toEqual({ states, transitions, ...other, differences: [] });
    expect(failed).toEqual([]);
    expect(Object.keys(claims).join()).toBe(
      "soundness,completeness,inverse,congruence,confluence,bisimilarity",
    );
    expect(claims.inverse.detail).toContain(`${states} configurations`);
  });

  test.each([{ budget: 0 }, { values: [7, 7] }, { values: [9, 4] }])(
    "correspond for %j, under another seed",
    async (parameters) => {
      const { comparison, failed, claims } = await run({
        choice: { parameters },
        options: { seed: 5 },
      });
      expect([comparison.differences, failed]).toEqual([[], []]);
      expect(claims.confluence.detail).toContain("seed 5");
    },
  );

  test("the paper's seven rules are sound but not complete", async () => {
    const { comparison, failed, claims } = await run({ choice: { rules: PAPER_RULES } });
    expect(failed).toEqual(["completeness"]);
    expect(comparison).toMatchObject({ states: 45, transitions: 76, otherStates: 248 });
    expect(comparison.differences[0]).toMatchObject({ onlyIn: "other", rule: "W1" });
    expect(rulesOf(claims.completeness)).toEqual([null, "SR7", "W1"]);
    expect(claims.completeness.detail).toMatch(/after SR7.*PSusp.* at ⋆.*needs W1/);
  });

  // With two agents there is one round, and no run of the right algorithm takes W3.
  test.each(ALL_RULES.filter((rule) => !["SR2", "SR5", "W3"].includes(rule)))(
    "without %s the model is not complete",
    async (missing) => {
      const rules = ALL_RULES.filter((rule) => rule !== missing);
      const { failed, claims } = await run({ choice: { rules } });
      expect([failed, rulesOf(claims.completeness).at(-1)]).toEqual([["completeness"], missing]);
    },
  );

  test("a limit gives no verdict, and the exact count is within it", async () => {
    await expect(
      run({ choice: { rules: PAPER_RULES }, control: { maxStates: 247 } }),
    ).rejects.toThrow(/limit of 247/);
    expect((await run({ control: { maxStates: 248 } })).failed).toEqual([]);
  });
});

describe("a changed model is caught", () => {
  const BOTH = ["soundness", "completeness"];
  test.each([
    ["SR1", "phase1.ts", "out1: s.out1.without(m),", "", BOTH],
    ["SR7", "failures.ts", "budget: s.budget - 1", "budget: s.budget", BOTH],
    ["SR7", "failures.ts", "if (p !== s.ti)", "if (p !== s.ti && p > 1)", ["completeness"]],
    [
      "SR10",
      "phase2.ts",
      "c.next < n && maySuspect(s, c.agent, c.next)",
      "c.next < n",
      ["soundness"],
    ],
    ["SR3", "knowledge.ts", "round: r }", "round: 0 }", BOTH],
    ["W1", "wrapper.ts", "j === n ? null : v", "v", BOTH],
    [null, "init.ts", "ww: null", "ww: 1", BOTH],
  ])("at %s, by an edit of %s", async (rule, file, from, to, expected) => {
    const { comparison, failed, claims } = await run({
      model: loadModel(editedModel(file, from, to)),
    });
    expect(failed.filter((name) => name !== "bisimilarity")).toEqual(expected);
    expect(comparison.differences).not.toEqual([]);
    if (rule === "SR3") expect(["SR3", "SR6"]).toContain(rulesOf(claims.soundness).at(-1));
    else expect(rulesOf(claims[expected[0]]).at(-1)).toBe(rule);
  });

  test("when two rules swap names", async () => {
    const file = editedModel(
      "consensus.ts",
      "rules: { SR1, SR2, SR3, SR4,",
      "rules: { SR1: SR4, SR2, SR3, SR4: SR1,",
    );
    const { claims } = await run({ model: loadModel(file) });
    expect(claims.soundness.detail).toBe("at the start, SR4 takes a step that belongs to SR1");
  });
});

describe("a changed line of the encoding is caught", () => {
  test.each([
    ["if r < 2", "if r < 3"],
    ["a[1,2,r]!(Δ) |", ""],
    ["a[1,2,r]!(Δ) |", "a[1,2,r]!(Δ) | a[1,2,r]!(Δ) |"],
    ["(r, V, M, 1)", "(r, V, M, 2)"],
    ["?(Δ)@i", "?(Δ)"],
    ["M + (Δ, r, i)", "M + (Δ, r, 1)"],
    ["updatek(r, M, V)", "V"],
    ["b[2,1]!(V)", "b[2,1]!(⊥)"],
    ["M + (V', i)", "M"],
    ["correct(M, V)", "V"],
    ["getfst(V)", "1"],
    ["c[2]!", "d[2]!"],
    ["psusp(i)", "susp(i)"],
    ["WRAP(i + 1, v', 1)", "WRAP(i + 1, v, 1)"],
    ["ok!", "0"],
    ["ok!", "ok!.ok!"],
  ])("%s to %s", async (from, to) => {
    const { comparison, failed } = await run({ options: { system: editedSystem(2, from, to) } });
    expect(comparison.differences).not.toEqual([]);
    expect(failed.filter((name) => name === "soundness" || name === "completeness")).not.toEqual(
      [],
    );
  });

  test("and a term with no standard form is shown", async () => {
    const { claims } = await run({ options: { system: editedSystem(2, "c[2]!", "d[2]!") } });
    expect(claims.completeness.detail).toContain("to a term with no standard form");
    expect(claims.completeness.trace.at(-1).state.term).toContain("2[d[2]!(");
    expect(claims.inverse.detail).toContain("SF is not defined");
  });
});

describe("the bisimulation fails", () => {
  test.each(["suspectImmortal", "skipCorrect"] as const)("for the model with %s", async (name) => {
    const { claims } = await run({ model: loadModel(brokenVariant(name)) });
    expect(claims.bisimilarity.holds).toBe(false);
    expect(claims.bisimilarity.detail).toMatch(/^after SR.*the model can never do ok!/);
  });

  test.each([
    ["skipCorrect", "correct(M, V)", "V"],
    // Agent 0 is neither the trusted immortal nor the suspecter, so anyone may be given up on.
    ["suspectImmortal", /@i/g, "@0"],
  ])("for the encoding with %s", async (_, from, to) => {
    const { claims } = await run({ options: { system: editedSystem(2, from, to) } });
    expect(claims.bisimilarity.detail).toMatch(/the calculus can never do ok!/);
  });

  test("for the model and the encoding with a round too few", async () => {
    const model = loadModel(brokenVariant("roundShort"));
    const parameters = { ...parametersFor(3), budget: 0 };
    const { semantics } = editedSystem(3, "if r < 3", "if r < 2");
    const ok = await CalculusGraph.explore(semantics, specification(parameters));
    const graph = await buildGraph(model, resolveInstance(model, { parameters }));
    const calculus = await CalculusGraph.explore(semantics, initialConfiguration(parameters));
    const [inModel, inCalculus] = [ltsOf(graph), calculus].map((g) => distinguish(g, ok));
    expect([inModel?.kind, inCalculus?.kind]).toEqual(["refuses", "refuses"]);
    expect(calculus.states - 1).toBe(graph.states);
  });

  test("while the two still correspond, W3 included, if both skip `correct`", async () => {
    const model = loadModel(brokenVariant("skipCorrect"));
    const options = { system: editedSystem(2, "correct(M, V)", "V") };
    const { comparison, failed } = await run({ model, options });
    expect([comparison.differences, failed]).toEqual([[], ["bisimilarity"]]);
    const rules = ALL_RULES.filter((rule) => rule !== "W3");
    const { claims } = await run({ model, options, choice: { rules } });
    expect(rulesOf(claims.completeness).at(-1)).toBe("W3");
  });
});

describe("each lemma can fail", () => {
  const sound = consensusSystem(parametersFor(2));
  const { evaluator } = sound.forms;

  test("confluence, if a decision may also vanish", async () => {
    class Lossy extends TermEvaluator {
      override findRewrites(located) {
        const rewrites = super.findRewrites(located);
        const decides = rewrites[0]?.rule === "Message";
        return decides ? [...rewrites, { rule: "E2", result: NIL }] : rewrites;
      }
    }
    const system = consensusSystem(parametersFor(2), new Lossy(evaluator.program));
    const { failed, claims } = await run({ options: { system } });
    expect(failed).toEqual(["confluence"]);
    expect(["SR9", "SR11"]).toContain(rulesOf(claims.confluence).at(-1));
  });

  test("the inverse, if it forgets the decisions", async () => {
    class Forgetful extends StandardForms {
      override termFor(state) {
        return super.termFor({ ...state, out3: state.out3.filter(() => false) });
      }
    }
    const system = { ...sound, forms: new Forgetful(evaluator, 2) };
    expect((await run({ options: { system } })).failed).toEqual(["inverse"]);
  });

  test("one standard form, if SF looks at how a term is written", async () => {
    class Literal extends StandardForms {
      override stateOf(configuration) {
        const state = super.stateOf(configuration);
        return configuration.network.kind === "par" ? { ...state, wb: 0 } : state;
      }
    }
    const system = { ...sound, forms: new Literal(evaluator, 2) };
    expect((await run({ options: { system } })).failed).toEqual(["congruence"]);
  });
});

describe("where the calculus applies", () => {
  const reason = (file = BUNDLED_MODEL, choice = {}) => {
    const model = loadModel(file);
    return calculusApplies(model, resolveInstance(model, choice));
  };

  test("to the consensus model and its edited copies", () => {
    expect(reason(undefined, { rules: PAPER_RULES })).toBeNull();
    expect(reason(brokenVariant("skipCorrect"))).toBeNull();
  });

  test("to nothing else", async () => {
    expect(reason(example("two-phase"))).toMatch(/lacks its parameters/);
    expect(reason(undefined, { view: true })).toMatch(/no view/);
    expect(reason(editedModel("init.ts", "wb: 1,", ""))).toMatch(/lacks its field wb/);
    expect(reason(editedModel("init.ts", "wb: 1,", "wb: 1, clock: 0,"))).toMatch(/field clock/);
    expect(reason(editedModel("consensus.ts", "  view,", "constraint: () => true,"))).toMatch(
      /no constraint/,
    );
    await expect(run({ choice: { view: true } })).rejects.toThrow(UsageError);
  });
});
