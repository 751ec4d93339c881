import { describe, expect, test } from "vitest";
import { proofGoalsOf, ruleAction } from "../../../src/compiler/analysis/obligations.js";
import { int, op, select, use } from "../../../src/compiler/ir/build.js";
import { BOOL, INT } from "../../../src/compiler/ir/types.js";
import { LATEST_EDITION } from "../../../src/compiler/targets/isabelle/edition.js";
import { GridBuilder } from "../../../src/compiler/targets/isabelle/grid/builder.js";
import { ObligationChecker } from "../../../src/proof/induction/checker.js";
import { findCounterexamples } from "../../../src/proof/induction/counterexamples.js";
import { sampleOf } from "../../../src/proof/sampling/samples.js";
import { Encoding } from "../../../src/proof/solver/encoding.js";
import { Universe } from "../../../src/proof/solver/universe.js";
import { STATE_BOUNDS } from "../../../src/proof/solver/unknown-state.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { counterModel } from "../../helpers/models.js";

const open = (file: string) => [loadModel(file), compileModel(file)] as const;
const obligationsOf = (ir, properties?) =>
  proofGoalsOf(ir, [], properties).flatMap(({ obligations }) => obligations);

/** As "Safe: holds after Up". */
function labelOf({ goal, action, conclusion }): string {
  const subject = conclusion.subject?.property?.name ?? conclusion.subject?.kind;
  const what = conclusion.subject?.kind === "refinedModel" ? `${subject}'s model` : subject;
  const when = action.kind === "rule" ? action.rules[0].name : action.kind;
  return `${goal}: ${what ? `${what} ` : ""}${conclusion.kind} after ${when}`;
}

async function counterexamples(model, ir, obligations) {
  const results = await findCounterexamples(model, ir, obligations, {}, {});
  return Object.fromEntries(results.map((one) => [labelOf(one.obligation), one.counterexample]));
}

test("an obligation rests only on its hypotheses", async () => {
  const [model, ir] = open(
    counterModel(
      { Up: "[x + 2]" },
      "properties: { NotFive: ({ x }) => x !== 5 }, lemmas: { Even: ({ x }) => x % 2 === 0 },",
    ),
  );
  const before = async (name, properties) =>
    (await counterexamples(model, ir, obligationsOf(ir, properties)))[`${name}: holds after Up`]
      ?.before ?? null;
  const [notFive, even] = ir.properties;
  expect([await before("NotFive", [notFive, even]), await before("Even", [even])]).toEqual([
    null,
    null,
  ]);
  expect(await before("NotFive", [notFive])).toEqual({ x: 3 });
});

test("a throw is found only in a state that satisfies the invariants", async () => {
  const [model, ir] = open(
    counterModel(
      { Risky: "[0 * Math.floor(6 / (x - 7))]", Safe: "[0 * Math.floor(6 / (x - 12))]" },
      "properties: { Small: ({ x }) => x < 9, Live: deadlockFree({ unless: ({ x }) => 6 % (x - 3) > 9 }) },",
    ),
  );
  expect(await counterexamples(model, ir, proofGoalsOf(ir).at(-1).obligations)).toMatchObject({
    "NeverThrows: total after init": null,
    "NeverThrows: total after Risky": {
      before: { x: 7 },
      throws: expect.stringContaining("rule Risky failed"),
    },
    "NeverThrows: total after Safe": null,
    "NeverThrows: Small defined after skip": null,
    "NeverThrows: Live defined after skip": { before: { x: 3 } },
  });
});

describe("a model with every form of property", () => {
  const [model, ir] = open("test/fixtures/induction/every-form/model.ts");
  /** For each obligation, in order, the pre-states that are counterexamples to it. */
  const EXPECTED = {
    "Small: holds after init": [],
    "Small: holds after Up": [2],
    "Small: holds after Risky": [],
    "Live: holds after skip": [8],
    "Grows: holds after Up": [4],
    "Grows: holds after Risky": [],
    "Same: holds after none": [],
    "Same: holds after init": [],
    "Same: holds after Up": [-1, 6, 7],
    "Same: holds after Risky": [],
    "NeverThrows: total after init": [],
    "NeverThrows: total after Up": [],
    "NeverThrows: total after Risky": [9],
    "NeverThrows: Small defined after skip": [],
    "NeverThrows: Live defined after skip": [],
    "NeverThrows: Grows defined after skip": [],
    "NeverThrows: Ends defined after skip": [10],
    "NeverThrows: Same defined after skip": [],
    "NeverThrows: constraint defined after skip": [11],
    "NeverThrows: Grows defined after next": [4],
    "NeverThrows: Same's model defined after skip": [-1],
  };

  /** All the counterexamples, according to the circuit and according to the concrete evaluation. */
  async function bothWays(obligation): Promise<[number[], number[]]> {
    const sample = await sampleOf(model, resolveInstance(model), {});
    const checker = new ObligationChecker(ir, sample.system);
    const encoding = new Encoding(new Universe(ir, sample, []), STATE_BOUNDS[0]);
    const solved: number[] = [];
    for (let cti; (cti = await encoding.refute([obligation], {})) !== "unsat";) {
      solved.push(cti.before.x);
      encoding.block(obligation, cti.before);
    }
    await encoding.close();
    const all = Array.from({ length: 20 }, (_, i) => i - 4);
    const evaluated = all.filter((x) =>
      obligation.hypotheses.length > 0
        ? checker.confirm(obligation, { x })
        : checker.violation(obligation, null),
    );
    return [solved.sort((a, b) => a - b), evaluated];
  }

  test("has these obligations", () => {
    expect(obligationsOf(ir).map(labelOf)).toEqual(Object.keys(EXPECTED));
  });

  test.each(obligationsOf(ir).map((one) => [labelOf(one), one]))(
    "the circuit and the evaluation agree on %s",
    async (label, obligation) =>
      expect(await bothWays(obligation)).toEqual([EXPECTED[label], EXPECTED[label]]),
  );

  test("an assertion that is no property, such as a rank's, needs only its expression", async () => {
    const [state, next] = ["s", "t"].map((name) => ({ name, type: ir.state }));
    const distance = (one) => op("abs", INT, op("sub", INT, select(use(one), "x", INT), int(6)));
    const body = op("lt", BOOL, distance(next), distance(state));
    const obligation = {
      goal: "Closer",
      hypotheses: obligationsOf(ir)[1].hypotheses,
      action: ruleAction(ir.rules[0]),
      conclusion: { kind: "holds", assertion: { holds: { state, next, body } } },
    };
    expect(await bothWays(obligation)).toEqual([
      [6, 7],
      [6, 7],
    ]);
    const builder = new GridBuilder(ir, LATEST_EDITION);
    const cell = builder.consequenceCell(obligation, builder.statementOf({ state, next, body }));
    expect([cell.name, cell.conclusion]).toEqual(["Closer_after_Up", "Closer_by_Up s"]);
    expect(builder.definitions.at(-1)).toContain("Stdform_Laws.after (Up_step s)");
  });
});
