/**
 * The command `check`: generates the TLA+ and Isabelle files, model-checks each instance, compares
 * the tools' state graphs, and then replays the proofs.
 */
import { crosscheckInstances, ISABELLE, TLC } from "../../checks/crosscheck.js";
import { exploreInstance } from "../../checks/explore.js";
import { generateFiles } from "../../checks/generate.js";
import { sampleHistoryLemmas } from "../../checks/history.js";
import { requireChoice, type RunOptions } from "../../checks/options.js";
import { proveProperties } from "../../checks/prove.js";
import { settleGoals } from "../../checks/reachability.js";
import type { Session } from "../../checks/session.js";
import { checkWithTlc } from "../../checks/tlc.js";
import { viewIsTrusted } from "../../checks/view.js";
import type { Instance } from "../../graph/instance.js";
import { declaredInstances, resolveInstance } from "../../search/plain/load/instances.js";
import type { SourceNames, SpecialSource } from "../../search/source.js";
import { formatCount } from "../../support/control.js";
import { UsageError } from "../../support/errors.js";

const EXTERNAL_TOOLS = ["tlc", "isabelle"] as const;
type ExternalTool = (typeof EXTERNAL_TOOLS)[number];

export interface CheckOptions extends RunOptions {
  /** If one of these tools is missing, there is no verdict. */
  readonly require?: readonly ExternalTool[];
  /** Tools to leave out. The report lists them as not run. */
  readonly skip?: readonly Exclude<keyof SourceNames, "fast">[];
}

const SKIPPED = { status: "not-run", reason: "it was skipped" } as const;

export function instancesToCheck({ model }: Session, options: RunOptions): Instance[] {
  if (options.parameters || options.rules) return [resolveInstance(model, options)];
  const instances = declaredInstances(model, options);
  for (const name of options.properties ?? [])
    if (!instances.some(({ properties }) => properties.includes(name)))
      throw new UsageError(`${name} can be checked in none of the model's instances`);
  return instances;
}

/** Regenerates the files for the model's declared instances, ignoring this run's options. */
export async function refreshGenerated(session: Session): Promise<void> {
  await session.ir();
  if (session.input.project.writable) await generateFiles(session, {});
}

/** Returns whether the explorer finished, so that Isabelle's graph can be compared with its own. */
async function checkInstance(
  session: Session,
  instance: Instance,
  skip: readonly string[],
): Promise<boolean> {
  if (!(await viewIsTrusted(session, instance))) return false;
  const special: SpecialSource[] = [];
  for (const source of session.input.sources)
    if (await source.applies(session.model, instance)) special.push(source);
  const keepGraph = [TLC, ISABELLE, ...special].some(({ name }) => !skip.includes(name));
  const search = await exploreInstance(session, instance, { keepGraph });
  await sampleHistoryLemmas(session, instance);
  // If the explorer did not finish, there is no graph to compare, and TLC would be slower still.
  if (search.states === undefined) return false;
  if (skip.includes("tlc")) session.record({ kind: "search", tool: "tlc", instance }, SKIPPED);
  else {
    await checkWithTlc(session, instance, {}, search);
    await crosscheckInstances(session, TLC, [instance]);
  }
  for (const source of special) {
    const { name, mostStates } = source;
    const task = { kind: "crosscheck", tool: name, instance } as const;
    const reason = `check runs it on up to ${formatCount(mostStates)} states; use crosscheck --against ${name}`;
    if (skip.includes(name)) session.record(task, SKIPPED);
    else if (search.states > mostStates) session.record(task, { status: "not-run", reason });
    else await crosscheckInstances(session, source, [instance]);
  }
  return true;
}

export async function check(session: Session, options: CheckOptions): Promise<void> {
  const { require = [], skip = [] } = options;
  const skippable = [...EXTERNAL_TOOLS, ...session.input.sources.map(({ name }) => name)];
  for (const tool of skip) requireChoice("tool", tool, skippable);
  for (const tool of require) {
    requireChoice("tool", tool, EXTERNAL_TOOLS);
    if (skip.includes(tool)) throw new UsageError(`${tool} is both required and skipped`);
  }
  // A tool whose path is given counts as required.
  const named = { tlc: options.tlcJar, isabelle: options.isabelle };
  for (const tool of EXTERNAL_TOOLS)
    if (!require.includes(tool) && named[tool] === undefined) session.optional.add(tool);
  const instances = instancesToCheck(session, options);
  for (const instance of instances) await session.ir(instance);
  await refreshGenerated(session);
  const explored: Instance[] = [];
  for (const instance of instances)
    if (await checkInstance(session, instance, skip)) explored.push(instance);
  if (skip.includes("isabelle")) {
    for (const instance of explored)
      session.record({ kind: "crosscheck", tool: "isabelle", instance }, SKIPPED);
    session.record({ kind: "proof", tool: "isabelle", instance: null }, SKIPPED);
    return;
  }
  if (explored.length > 0) await crosscheckInstances(session, ISABELLE, explored);
  await proveProperties(session, false);
  await settleGoals(session);
}
