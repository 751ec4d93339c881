import { type InferOptions, LemmaFinder } from "../checks/infer.js";
import { runSession } from "../checks/run.js";
import type { Subject } from "../checks/subject.js";
import type { Report } from "../report/result.js";

export function runInfer(subject: Subject, options: InferOptions): Promise<Report> {
  return runSession("infer", subject, options, async (session) => {
    const finder = new LemmaFinder(session, options);
    await finder.round(true);
    finder.finish();
  });
}
