import { partition } from "es-toolkit";
import { expect, test } from "vitest";
import type { Expr } from "../../../src/compiler/ir/expr.js";
import { weightOf } from "../../../src/proof/inference/language/prefixes.js";
import type { Prefix } from "../../../src/proof/inference/language/terms.js";
import { provenanceOf } from "../../../src/proof/inference/provenance/language.js";
import { stableNegation } from "../../../src/proof/inference/provenance/stability.js";
import { coveringRuns } from "../../../src/proof/inference/search/coverage.js";
import { Evidence, type Example } from "../../../src/proof/inference/search/evidence.js";
import { Printer } from "../../../src/proof/inference/text/expressions.js";
import { type RunSample, sampleOf } from "../../../src/proof/sampling/samples.js";
import { sizesOf } from "../../../src/proof/sampling/sizes.js";
import { parameter } from "../../../src/compiler/ir/build.js";
import { BOOL } from "../../../src/compiler/ir/types.js";
import { setOf } from "../../../src/runtime/index.js";
import { seededRandom } from "../../../src/support/random.js";
import { writeModel } from "../../helpers/models.js";
import { fixture, vocabularyOf } from "./models.js";

const shown = (expr: Expr): string =>
  new Printer({
    ir: { functions: [], parameters: [] },
    written: (name) => ({ name }),
    name: ({ name }) => name.replace(/\$named\d/, "x"),
  })
    .print(expr)
    .replace(/[()!](?!=)/g, "");

/** The model's provenance, with the text of each atom under the quantifiers over these domains. */
async function provenanceIn(file: string) {
  const { model, ir, vocabulary } = await vocabularyOf(file);
  const [instance] = (await sizesOf(model, ir)).usual;
  const sample = (await sampleOf(model, instance, {})) as RunSample;
  const examples = sample.states.map((state) => ({ instance, state }));
  const evidence = new Evidence(vocabulary.closures, vocabulary.inlined.state, examples);
  const { languages, hasRounds } = provenanceOf(vocabulary, evidence, seededRandom());
  const [near] = languages;
  const atomsUnder = (domains: string): string[] =>
    near
      .prefixes()
      .filter((prefix) => prefix.map(({ domain }) => shown(domain)).join() === domains)
      .flatMap((prefix) => near.atomsOf(prefix, () => []).map(({ expr }) => shown(expr)));
  return { near, hasRounds, atomsUnder, evidence, sample, vocabulary };
}

const OUTBOX = `import { defineModel, range, setOf, type SetOf } from "stdform";
  interface Event { readonly id: number; readonly at: number }
  interface State {
    readonly now: number;
    readonly saved: SetOf<number>;
    readonly outbox: readonly Event[];
    readonly broker: SetOf<Event>;
    readonly shipped: SetOf<number>;
  }
  export default defineModel<State>({ name: "M",
    *init() { yield { now: 0, saved: setOf(), outbox: [], broker: setOf(), shipped: setOf() }; },
    rules: {
      *Tick(s) { if (s.now < 2) yield { ...s, now: s.now + 1 }; },
      *Save(s) {
        for (const id of range(1, 2))
          if (!s.saved.has(id))
            yield { ...s, saved: s.saved.with(id), outbox: [...s.outbox, { id, at: s.now }] };
      },
      *Relay(s) {
        if (s.outbox.length > 0)
          yield { ...s, outbox: s.outbox.slice(1), broker: s.broker.with(s.outbox[0]) };
      },
      *Ship(s) {
        for (const event of s.broker)
          if (event.at <= s.now) yield { ...s, shipped: s.shipped.with(event.id) };
      },
    },
    properties: { Saved: (s) => s.shipped.isSubsetOf(s.saved) } });`;

test("a message has the facts of the step that sent it, and passes them on", async () => {
  const { atomsUnder, hasRounds } = await provenanceIn(writeModel(OUTBOX));
  const facts = ["s.saved.has$0.id", "$0.at <= s.now"];
  expect(atomsUnder("s.outbox")).toEqual(expect.arrayContaining(facts));
  expect(atomsUnder("s.broker")).toEqual(expect.arrayContaining(facts));
  expect(atomsUnder("s.shipped")).toContain("s.broker.some$unknown1 => $0 === $unknown1.id");
  expect(hasRounds).toBe(false);
});

test("a lemma weighs more if few samples have the items that it is about", async () => {
  const { vocabulary, evidence } = await provenanceIn(writeModel(OUTBOX));
  const weightOfShipped = (examples: readonly Example[]): number => {
    const few = new Evidence(vocabulary.closures, vocabulary.inlined.state, examples);
    const [near] = provenanceOf(vocabulary, few, seededRandom()).languages;
    const isShipped = (prefix: Prefix): boolean =>
      prefix.map(({ domain }) => shown(domain)).join() === "s.shipped";
    return weightOf(near.prefixes().find(isShipped) as Prefix);
  };
  const [none, some] = partition(evidence.reachable, ({ state }) => state.shipped === setOf());
  expect(weightOfShipped([...none, some[0]])).toBeGreaterThan(weightOfShipped(some) + 0.5);
});

test("a winner's rival has lost its quorum, and what the property ignores is left out", async () => {
  const { near, atomsUnder, hasRounds } = await provenanceIn(fixture("election"));
  expect(hasRounds).toBe(true);
  const isLost = (text: string): boolean =>
    ["s.tally.get$1.hasx", "s.mail.has", "s.term.get$0 <= s.term.getx"].every((part) =>
      text.includes(part),
    );
  expect(atomsUnder("nodes,nodes").filter(isLost)).not.toEqual([]);
  const domains = near.prefixes().flatMap((prefix) => prefix.map(({ domain }) => shown(domain)));
  expect(domains).toContain("s.mail");
  expect(domains).not.toContain("s.diary");
});

test("a guard that can become true again is dropped from what keeps a member out", () => {
  const [isLow, isUp] = ["isLow", "isUp"].map((name) => parameter(name, BOOL));
  const cubes = [{ guards: [isLow, isUp] }];
  // Bit 1 is `isLow`, which only ever becomes false. Bit 2 is `isUp`.
  const steps =
    (...more: [number, number][]) =>
    (): [number, number][] => [[3, 2], [3, 1], ...more];
  const fields = (expr: Expr | null) => expr && shown(expr).match(/is\w+/g);
  expect(fields(stableNegation(cubes, steps()))).toEqual(["isLow", "isUp"]);
  expect(fields(stableNegation(cubes, steps([1, 3])))).toEqual(["isLow"]);
  expect(stableNegation(cubes, steps([1, 3], [2, 3]))).toBeNull();
});

test("guided sampling gets from the initial state to a leader, and knows the way back", async () => {
  const { near, evidence, sample } = await provenanceIn(fixture("election"));
  const [initial] = sample.states;
  const start = { ...sample, states: [initial], parents: new Map() };
  const { states, parents } = await coveringRuns(start, near, evidence, seededRandom(), {});
  let state = states.find((one) =>
    [...(one.role as Map<number, string>)].flat().includes("leader"),
  );
  expect(state).toBeDefined();
  while (state && parents.has(state)) state = parents.get(state);
  expect(state).toBe(initial);
});
