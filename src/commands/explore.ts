import { exploreInstance } from "../checks/explore.js";
import { requireChoice, type RunOptions } from "../checks/options.js";
import { runSession } from "../checks/run.js";
import { type Session } from "../checks/session.js";
import type { Subject } from "../checks/subject.js";
import { vetBeforePassing } from "../checks/vet.js";
import { viewIsTrusted } from "../checks/view.js";
import type { Instance } from "../graph/instance.js";
import type { Report } from "../report/result.js";
import { type Engine, ENGINES } from "../search/choose.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { ModelError } from "../support/errors.js";

export interface ExploreOptions extends RunOptions {
  /** By default "auto": the fast engine, unless the graph is small or the model outside the subset. */
  readonly engine?: Engine;
}

/** A default shows whether a number, a Boolean or a list of numbers fits; of the rest, only a type. */
async function requireTypedParameters(session: Session, instance: Instance): Promise<void> {
  const isPlain = (value: unknown): boolean =>
    typeof value === "boolean" || [value].flat().every((item) => typeof item === "number");
  const given = Object.keys(session.options.parameters ?? {});
  if (given.every((name) => isPlain(instance.parameters[name]))) return;
  try {
    await session.ir(instance);
  } catch (error) {
    // A model outside the subset can still be explored.
    if (!(error instanceof ModelError)) throw error;
  }
}

export function runExplore(subject: Subject, options: ExploreOptions): Promise<Report> {
  return runSession("explore", subject, options, async (session) => {
    const { engine = "auto" } = options;
    requireChoice("engine", engine, ENGINES);
    const instance = resolveInstance(session.model, options);
    await requireTypedParameters(session, instance);
    if (await viewIsTrusted(session, instance))
      await exploreInstance(session, instance, { engine });
    await vetBeforePassing(session);
  });
}
