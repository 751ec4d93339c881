import { search } from "../explore/search.js";
import type { Instance } from "../load/instance.js";
import { resolveInstance } from "../load/instances.js";
import { violationToJson } from "../report/findings.js";
import type { Check, Report } from "../report/result.js";
import type { ModelFile, RunOptions } from "./options.js";
import { runSession, type Session } from "./session.js";
import { viewIsTrusted } from "./view.js";

export type ExploreOptions = RunOptions;

export function exploreInstance(session: Session, instance: Instance): Promise<Check> {
  const { model } = session;
  return session.attempt({ kind: "search", tool: "explorer", instance }, async (control) => {
    const { violation, ...counts } = await search(model, instance, control);
    const { properties } = instance;
    return { ...counts, properties, violation: violationToJson(model, instance, violation) };
  });
}

export function runExplore(file: ModelFile, options: ExploreOptions): Promise<Report> {
  return runSession("explore", file, options, async (session) => {
    const instance = resolveInstance(session.model, options);
    if (await viewIsTrusted(session, instance)) await exploreInstance(session, instance);
  });
}
