import path from "node:path";
import { compileModel as compile } from "../../src/compiler/frontend/compile.js";
import { surveyModel as survey } from "../../src/compiler/frontend/survey/survey.js";
import { readModel } from "../../src/search/plain/load/reading.js";

/** The IR of a model's file, with no cache. */
export const compileModel = (file: string, lemmaFile?: string) =>
  compile(readModel(path.resolve(file), lemmaFile));

export const surveyModel = (file: string) => survey(readModel(path.resolve(file)));
