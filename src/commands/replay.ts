/** The command `replay`: checks that a saved counterexample is still a run and a violation. */
import { exploreInstance } from "../checks/explore.js";
import { sampleHistoryLemmas } from "../checks/history.js";
import type { RunOptions } from "../checks/options.js";
import { runSession } from "../checks/run.js";
import type { ModelInput } from "../checks/model-input.js";
import { checkTypes } from "../checks/static-checks.js";
import { viewIsTrusted } from "../checks/view.js";
import { lintOf } from "../compiler/compiled.js";
import type { Violation } from "../graph/trace.js";
import { isSafety } from "../properties/core.js";
import type { Report } from "../report/result.js";
import { readSavedTrace, type SavedTrace } from "../report/saved-trace.js";
import { type Divergence, retrace } from "../search/plain/retrace.js";
import { modelFor } from "../search/plain/load/history.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { loadModel } from "../search/plain/load/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import { violates } from "../search/plain/counterexample.js";
import { refusal } from "../support/diagnostics.js";
import { NoVerdictError, UsageError } from "../support/errors.js";

export interface ReplayOptions extends Pick<
  RunOptions,
  "workers" | "maxStates" | "timeout" | "signal" | "progress"
> {
  /** Check that the violation is gone, instead of checking that the trace is still a run. */
  readonly expectFixed?: boolean;
}

export interface ReplayResult {
  /** Whether the trace is a run; with `expectFixed`, whether trace and search show no violation. */
  readonly ok: boolean;
  /** Null if the trace is no counterexample. */
  readonly property: string | null;
  readonly states: number;
  readonly divergence: Divergence | null;
  /** Whether the run still violates the property; null if there is no such run or property. */
  readonly stillViolated: boolean | null;
  /** With `expectFixed`, if the trace shows no violation: the report of its instance's search. */
  readonly search?: Report;
}

type Counterexample = SavedTrace & Violation;

/** Refuses a trace with other fields or rules than the model's: it would pass without any fix. */
function requireComparable(system: TransitionSystem, { trace, property }: Counterexample): void {
  const { fields, instance } = system;
  const refuse = (cause: string): never => {
    throw new NoVerdictError(`the trace cannot show a fix, as ${cause}`);
  };
  if (instance.properties.length === 0) refuse(`the model has no property ${property}`);
  const saved = system.fieldsOf(trace[0].state);
  const field = [...fields, ...saved].find(
    (name) => fields.includes(name) !== saved.includes(name),
  );
  if (field !== undefined) refuse(`only one of the two has the field ${field}`);
  for (const { rule } of trace)
    if (rule !== null && !instance.rules.includes(rule)) refuse(`the model has no rule ${rule}`);
}

/** Whether the run violates the property, or a prefix of it followed by endless stuttering does. */
function breaks(system: TransitionSystem, run: Violation): boolean {
  if (violates(system, run)) return true;
  if (system.cases.every(isSafety)) return false;
  return run.trace.some((_, to) =>
    violates(system, { ...run, trace: run.trace.slice(0, to + 1), loop: { to, rule: null } }),
  );
}

/** Whether the longest prefix that the model can still take, by any rules, is a violation. */
function remainderBreaks(
  system: TransitionSystem,
  saved: Counterexample,
  { step }: Divergence,
): boolean {
  if (step === 1) return false;
  const tolerance = { anyAction: true, loopUpToView: saved.view };
  const { run, divergence } = retrace(system, saved, tolerance);
  if (!divergence) return breaks(system, run);
  return breaks(system, { ...run, trace: run.trace.slice(0, divergence.step - 1), loop: null });
}

/** Searches the trace's instance for its property, with all rules, and the view if it used one. */
function searchInstance(
  input: ModelInput,
  { parameters, property, view }: Counterexample,
  options: ReplayOptions,
): Promise<Report> {
  return runSession("replay", input, options, async (session) => {
    const { model } = session;
    if (modelFor(model, property) !== model)
      return sampleHistoryLemmas(session, resolveInstance(model, { parameters }), [property]);
    const viewed =
      view &&
      model.definition.view !== undefined &&
      resolveInstance(model, { parameters, view }).properties.includes(property);
    const instance = resolveInstance(model, { parameters, properties: [property], view: viewed });
    if (await viewIsTrusted(session, instance))
      await exploreInstance(session, instance, { limits: { checksRanks: false } });
  });
}

export async function replayTrace(
  traceFile: string,
  input: ModelInput,
  options: ReplayOptions = {},
): Promise<ReplayResult> {
  const { expectFixed = false } = options;
  const read = readSavedTrace(traceFile);
  if (expectFixed && read.property === undefined)
    throw new UsageError("this trace is no counterexample, so it cannot show a fix");
  const saved = { ...read, property: read.property ?? "" };
  const { property, parameters } = saved;
  const model = modelFor(loadModel(input.file), property);
  if (input.isDefault && saved.model !== model.definition.name)
    throw new UsageError(
      `this is a trace of ${saved.model}; give that model after it (it was ${saved.source})`,
    );
  const { mistakes } = await lintOf(model);
  if (mistakes.length > 0) throw refusal(mistakes);
  const known =
    read.property !== undefined && Object.hasOwn(model.definition.properties ?? {}, property);
  const instance = resolveInstance(model, { parameters });
  const system = new TransitionSystem(model, { ...instance, properties: known ? [property] : [] });
  if (expectFixed) requireComparable(system, saved);
  const { run, divergence } = retrace(system, saved, { loopUpToView: saved.view });
  let stillViolated = divergence === null && known ? breaks(system, run) : null;
  if (expectFixed && divergence) stillViolated = remainderBreaks(system, saved, divergence) || null;
  const ok = expectFixed ? !stillViolated : divergence === null;
  if (ok || model.insertionOrder.conflict()) await checkTypes(model);
  const states = saved.trace.length;
  const replay = { ok, property: read.property ?? null, states, divergence, stillViolated };
  if (!ok || !expectFixed) return replay;
  const search = await searchInstance(input, saved, options);
  return { ...replay, ok: search.ok, search };
}
