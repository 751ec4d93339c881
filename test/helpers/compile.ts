import path from "node:path";
import { compileModel as compile } from "../../src/compiler/frontend/compile.js";
import { lintModel as lint } from "../../src/compiler/frontend/lint/lint.js";
import { requireExpectations } from "../../src/compiler/check-expectations.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { analyseModel } from "../../src/search/plain/load/analyse.js";

/** The IR of a model's file, as `irOf` gives it but with no cache. */
export function compileModel(file: string, lemmaFile?: string) {
  const { expectations, ...ir } = compile(analyseModel(path.resolve(file), lemmaFile));
  requireExpectations(expectations, loadModel(file, lemmaFile).topLevel);
  return ir;
}

export const lintModel = (file: string) => lint(analyseModel(path.resolve(file)));
