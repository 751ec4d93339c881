import { readFileSync } from "node:fs";
import { importsOf, modelText } from "../../../bench/faults.js";
import { irOf, importEmitterOf } from "../../../src/compiler/compiled.js";
import { likelyTypeInvariants } from "../../../src/proof/type-invariants/likely.js";
import { sizesOf } from "../../../src/proof/sampling/sizes.js";
import { Vocabulary } from "../../../src/proof/inference/language/vocabulary.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { writeModel } from "../../helpers/models.js";

/** A protocol of the benchmark, in a folder of its own. */
export const protocol = (name: string, isBroken = false) =>
  writeModel({ "model.ts": modelText(name, isBroken), ...importsOf(name) });

export const fixture = (name: string) =>
  writeModel(readFileSync(new URL(`../../fixtures/inference/${name}.ts`, import.meta.url), "utf8"));

export async function vocabularyOf(file: string) {
  const model = loadModel(file);
  const ir = await irOf(model, {});
  const emitter = await importEmitterOf(model, ir);
  const instances = (await sizesOf(model, ir)).varied.map(({ parameters }) => parameters);
  const facts = await likelyTypeInvariants(model, ir, {});
  const vocabulary = new Vocabulary(ir, facts, (callee) => emitter.written(callee), instances);
  return { model, ir, emitter, vocabulary };
}
