/** The command `generate`: writes a model's TLA+ and Isabelle files. */
import { generateFiles, type GenerateOptions } from "../checks/generate.js";
import { runSession } from "../checks/run.js";
import type { ModelInput } from "../checks/model-input.js";
import type { Report } from "../report/result.js";

export function runGenerate(input: ModelInput, options: GenerateOptions): Promise<Report> {
  return runSession("generate", input, options, (session) => generateFiles(session, options));
}
