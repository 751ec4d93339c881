/** Wrong translations for the tests of the judges: Node gets one model, and the product another. */
import { compileModel } from "../helpers/compile.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { writeModel } from "../helpers/models.js";
import type { Sample } from "./sieve.js";
import { sampleTrial, type Trial } from "./trials.js";

const source = (name: string, rest: string): string => `
  import { defineModel, everyStep, mapOf, refines } from "stdform";
  export default defineModel<{ x: number }, { n: number }>({ name: "${name}", parameters: { n: 3 },
    *init() { yield { x: 0 }; },
    rules: { *Up(s, { n }) { if (s.x < n) yield { x: s.x + 1 }; } }, ${rest} });`;

const SPEC = source("Spec", "");
const MODEL = `import Spec from "./spec.js";${source(
  "Planted",
  `properties: {
    Low: (s) => s.x < 9,
    Rises: everyStep((s, t) => t.x > s.x),
    IsSpec: refines(Spec, { state: (s) => s, parameters: ({ n }) => ({ n }) }) }`,
)}`;

/** In Node's copy, `from` is replaced by `to`. */
export const PLANTED = [
  { fault: "a wrong step", from: "s.x + 1", to: "s.x + 2", shown: /Up -> \{"x":2\}/ },
  { fault: "a missed throw", from: "s.x < n", to: "mapOf([0, 1]).get(s.x)", shown: /Node throws/ },
  { fault: "a wrong invariant", from: "s.x < 9", to: "s.x < 3", shown: /breaks Low/ },
  { fault: "a wrong test of steps", from: "t.x > s.x", to: "t.x > 1", shown: /breaks Rises/ },
  { fault: "a wrong mapping", from: "=> ({ n })", to: "=> ({ n: 2 })", shown: /breaks IsSpec/ },
];

let sample: Sample | undefined;

export function plantedTrial({ from, to }: (typeof PLANTED)[number]): Trial {
  const written = (model: string): string => writeModel({ "model.ts": model, "spec.ts": SPEC });
  const file = written(MODEL);
  sample ??= { file, model: loadModel(file), ir: compileModel(file) };
  return sampleTrial({ ...sample, file: written(MODEL.replace(from, to)) });
}
