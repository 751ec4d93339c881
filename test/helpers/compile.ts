import path from "node:path";
import { compileModel as compile } from "../../src/compiler/frontend/compile.js";
import { surveyModel as survey } from "../../src/compiler/frontend/lint/lint.js";
import { requirePremises } from "../../src/compiler/check-expectations.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { readModel } from "../../src/search/plain/load/analyse.js";

/** The IR of a model's file, as `irOf` gives it but with no cache. */
export function compileModel(file: string, lemmaFile?: string) {
  const { premises, ...ir } = compile(readModel(path.resolve(file), lemmaFile));
  requirePremises(premises, loadModel(file, lemmaFile).topLevel);
  return ir;
}

export const surveyModel = (file: string) => survey(readModel(path.resolve(file)));
