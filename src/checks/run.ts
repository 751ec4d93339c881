import { buildReport } from "../report/build.js";
import type { Report } from "../report/result.js";
import { loadModel } from "../search/plain/load/model.js";
import { controlOf, type RunOptions } from "./options.js";
import { Session } from "./session.js";
import type { Subject } from "./subject.js";
import { vetModel } from "./vet.js";

/** Loads a model, lets `work` make its checks, and reports on them. */
export async function runSession(
  command: string,
  subject: Subject,
  options: RunOptions,
  work: (session: Session) => Promise<unknown>,
): Promise<Report> {
  const { control, finish } = controlOf(options);
  try {
    const model = loadModel(subject.file);
    const session = new Session(subject, model, options, control);
    await vetModel(session, command);
    await work(session);
    // Inferred lemmas get verdicts, but the hash is of the files as the user left them.
    return buildReport(command, { ...session.model, hash: model.hash }, session);
  } finally {
    finish();
  }
}
