import { type Engine, type EngineControl, ENGINES, searchWithEngine } from "../search/choose.js";
import type { Instance } from "../graph/instance.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { reservationsToJson, violationToJson } from "../report/findings.js";
import type { Check, Findings, Report } from "../report/result.js";
import { ModelError } from "../support/errors.js";
import { type ModelFile, requireChoice, type RunOptions } from "../checks/options.js";
import { runSession, type Session } from "../checks/session.js";
import { vetBeforePassing } from "../checks/vet.js";
import { viewIsTrusted } from "../checks/view.js";

export interface ExploreOptions extends RunOptions {
  /** By default "auto": the fast engine, unless the graph is small or the model outside the subset. */
  readonly engine?: Engine;
}

export async function searchFindings(
  model: LoadedModel,
  instance: Instance,
  engine: Engine,
  control: EngineControl,
): Promise<Findings> {
  const result = await searchWithEngine(model, instance, engine, control);
  const { states, transitions, depth, rules, constrained } = result;
  return {
    ...{ states, transitions, depth, rules, constrained, properties: instance.properties },
    violation: violationToJson(model, instance, result.violation),
    ...reservationsToJson(model, instance, result),
  };
}

export function exploreInstance(
  session: Session,
  instance: Instance,
  engine: Engine = "plain",
): Promise<Check> {
  const note = (text: string): void => void session.notes.push(text);
  return session.attempt({ kind: "search", tool: "explorer", instance }, (control) =>
    searchFindings(session.model, instance, engine, { ...control, note }),
  );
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

export function runExplore(file: ModelFile, options: ExploreOptions): Promise<Report> {
  return runSession("explore", file, options, async (session) => {
    const { engine = "auto" } = options;
    requireChoice("engine", engine, ENGINES);
    const instance = resolveInstance(session.model, options);
    await requireTypedParameters(session, instance);
    if (await viewIsTrusted(session, instance)) await exploreInstance(session, instance, engine);
    await vetBeforePassing(session);
  });
}
