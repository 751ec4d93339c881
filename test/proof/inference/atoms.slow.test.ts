/** An atom has three meanings: its closure, its circuit, and its text. They must agree. */
import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { toIr } from "../../../src/compiler/analysis/representation.js";
import { irOf } from "../../../src/compiler/compiled.js";
import { sampleOf } from "../../../src/proof/sampling/samples.js";
import { sizesOf } from "../../../src/proof/sampling/sizes.js";
import { clauseOf } from "../../../src/proof/inference/language/clause.js";
import { atomsOf, prefixesOf } from "../../../src/proof/inference/language/prefixes.js";
import { Evidence } from "../../../src/proof/inference/search/evidence.js";
import { lemmaModule, writtenLemmas } from "../../../src/proof/inference/text/source.js";
import { Circuit, FALSE } from "../../../src/proof/symbolic/circuit.js";
import { SymbolicEvaluator } from "../../../src/proof/symbolic/evaluator.js";
import { known } from "../../../src/proof/symbolic/values.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { fixture, vocabularyOf, protocol } from "./models.js";

const BOUNDS = { weight: 8, variables: 2, literals: 3, atomWeight: 4.5, atoms: 400 };
const spread = (items, count) => items.filter((_, i) => i % Math.ceil(items.length / count) === 0);

test.each([
  ["chord", protocol],
  ["awkward", fixture],
])("clauses about %s compile, and mean the same everywhere", async (name, copy) => {
  const file = copy(name);
  const { model, ir, emitter, vocabulary } = await vocabularyOf(file);
  const clauses = spread(prefixesOf(vocabulary, BOUNDS), 12).flatMap((prefix) => {
    const atoms = spread(
      atomsOf(vocabulary, prefix, BOUNDS, () => []),
      9,
    );
    return atoms.slice(1).map((atom, i) =>
      clauseOf(vocabulary, prefix, [
        { atom: atoms[i], value: i % 3 > 0 },
        { atom, value: i % 2 > 0 },
      ]),
    );
  });
  const lemmas = await writtenLemmas(
    clauses.map((clause) => ({ clause })),
    vocabulary,
    emitter,
  );
  const lemmaFile = path.join(path.dirname(file), "all.ts");
  writeFileSync(lemmaFile, await lemmaModule(lemmas, emitter, lemmaFile));
  const extended = loadModel(file, lemmaFile);
  expect((await irOf(extended, {})).properties).toHaveLength(ir.properties.length + lemmas.length);

  const instance = (await sizesOf(model, ir)).rising.at(-1);
  const evidence = new Evidence(vocabulary.closures, vocabulary.inlined.state, []);
  const evaluator = new SymbolicEvaluator(new Circuit(), ir, instance.parameters);
  const seen = new Set();
  for (const state of spread((await sampleOf(model, instance, {})).states, 25))
    for (const { name, clause, source } of lemmas) {
      const value = extended.definition.properties[name](state, instance.parameters);
      expect(evidence.holds(clause, { instance, state }), source).toBe(value);
      const symbolic = evaluator.apply(clause.holds, known(toIr(state, ir.state)));
      expect(symbolic.value === known(true) && symbolic.throws === FALSE, source).toBe(value);
      seen.add(value);
    }
  expect(lemmas.length).toBeGreaterThan(30);
  expect(seen.size).toBe(2);
});
