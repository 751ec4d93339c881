import type { Instance } from "../graph/instance.js";
import { declaredInstances, resolveInstance } from "../search/plain/load/instances.js";
import { projectOf } from "../checks/project.js";
import type { Check, Report } from "../report/result.js";
import { formatCount } from "../support/control.js";
import { UsageError } from "../support/errors.js";
import { crosscheckInstance } from "./crosscheck.js";
import { crosscheckInIsabelle } from "./crosscheck-isabelle.js";
import { exploreInstance } from "./explore.js";
import { generateFiles } from "./generate.js";
import { type ModelFile, requireChoice, type RunOptions } from "../checks/options.js";
import { proveProperties } from "./prove.js";
import { runSession, type Session } from "../checks/session.js";
import { checkWithTlc } from "./tlc.js";
import { viewIsTrusted } from "../checks/view.js";

export const EXTERNAL_TOOLS = ["tlc", "isabelle"] as const;
export const SKIPPABLE_TOOLS = [...EXTERNAL_TOOLS, "calculus"] as const;

export interface CheckOptions extends RunOptions {
  /** Tools whose absence takes the verdict away. */
  readonly require?: readonly (typeof EXTERNAL_TOOLS)[number][];
  /** Tools to leave out. The report lists them as not run. */
  readonly skip?: readonly (typeof SKIPPABLE_TOOLS)[number][];
}

/** Beyond this the calculus takes minutes, and is left to `crosscheck`. */
const CALCULUS_STATES = 10_000;
const SKIPPED = { status: "not-run", reason: "it was skipped" } as const;

export function instancesToCheck({ model }: Session, options: RunOptions): Instance[] {
  if (options.parameters || options.rules) return [resolveInstance(model, options)];
  const instances = declaredInstances(model, options);
  for (const name of options.properties ?? [])
    if (!instances.some(({ properties }) => properties.includes(name)))
      throw new UsageError(`${name} can be checked in none of the model's instances`);
  return instances;
}

/** The generated files are those of the model's own instances, whatever this run looks at. */
export async function refreshGenerated(session: Session): Promise<void> {
  await session.ir();
  if (projectOf(session.model.file).writable) await generateFiles(session, {});
}

/** The calculus has all of the algorithm, so only a model with all its rules can match it. */
async function checkCalculus(session: Session, instance: Instance, search: Check): Promise<void> {
  const { model, options } = session;
  const { calculusApplies } = await import("../calculus/crosscheck.js");
  const allRules = instance.rules.length === Object.keys(model.definition.rules).length;
  if (!allRules || calculusApplies(model, instance) !== null) return;
  const task = { kind: "crosscheck", tool: "calculus", instance } as const;
  const reason =
    `check runs it on up to ${formatCount(CALCULUS_STATES)} states; ` +
    "use crosscheck --against calculus";
  if ((options as CheckOptions).skip?.includes("calculus")) session.record(task, SKIPPED);
  else if ((search.states ?? Infinity) > CALCULUS_STATES)
    session.record(task, { status: "not-run", reason });
  else await crosscheckInstance(session, instance, { against: "calculus" });
}

/** Gives whether the instance has a graph that Isabelle's can be compared with. */
async function checkInstance(
  session: Session,
  instance: Instance,
  { skip = [] }: CheckOptions,
): Promise<boolean> {
  if (!(await viewIsTrusted(session, instance))) return false;
  const search = await exploreInstance(session, instance);
  // What is too large for the explorer has no graph to compare, and would only be slower in TLC.
  if (search.states === undefined) return false;
  if (skip.includes("tlc")) session.record({ kind: "search", tool: "tlc", instance }, SKIPPED);
  else {
    await checkWithTlc(session, instance, {}, search);
    await crosscheckInstance(session, instance, { against: "tlc" });
  }
  await checkCalculus(session, instance, search);
  return true;
}

export function runCheck(file: ModelFile, options: CheckOptions): Promise<Report> {
  return runSession("check", file, options, async (session) => {
    const { require = [], skip = [] } = options;
    for (const tool of skip) requireChoice("tool", tool, SKIPPABLE_TOOLS);
    for (const tool of require) {
      requireChoice("tool", tool, EXTERNAL_TOOLS);
      if (skip.includes(tool)) throw new UsageError(`${tool} is both required and skipped`);
    }
    // Whoever says where a tool is expects it to run.
    const named = { tlc: options.tlcJar, isabelle: options.isabelle };
    for (const tool of EXTERNAL_TOOLS)
      if (!require.includes(tool) && named[tool] === undefined) session.optional.add(tool);
    const instances = instancesToCheck(session, options);
    for (const instance of instances) await session.ir(instance);
    await refreshGenerated(session);
    const explored: Instance[] = [];
    for (const instance of instances)
      if (await checkInstance(session, instance, options)) explored.push(instance);
    if (skip.includes("isabelle")) {
      for (const instance of explored)
        session.record({ kind: "crosscheck", tool: "isabelle", instance }, SKIPPED);
      session.record({ kind: "proof", tool: "isabelle", instance: null }, SKIPPED);
      return;
    }
    if (explored.length > 0) await crosscheckInIsabelle(session, explored);
    await proveProperties(session, false);
  });
}
