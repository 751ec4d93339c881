import { generateFiles, type GenerateOptions } from "../checks/generate.js";
import { runSession } from "../checks/run.js";
import type { Subject } from "../checks/subject.js";
import type { Report } from "../report/result.js";

export function runGenerate(subject: Subject, options: GenerateOptions): Promise<Report> {
  return runSession("generate", subject, options, (session) => generateFiles(session, options));
}
