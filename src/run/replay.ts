import { Machine } from "../explore/machine.js";
import { violates } from "../explore/violates.js";
import { resolveInstance } from "../load/instances.js";
import { loadModel } from "../load/model.js";
import { readSavedTrace, type SavedTrace } from "../report/saved-trace.js";
import { NoVerdictError, UsageError } from "../support/errors.js";
import { type Divergence, divergenceOf } from "./divergence.js";
import { type ModelFile, pathOf } from "./options.js";

export interface ReplayOptions {
  /** Ask whether the fault is gone, and not whether the trace is still a run. */
  readonly expectFixed?: boolean;
}

export interface Replay {
  /** The trace is a run of the model; or, with `expectFixed`, it shows the fault no longer. */
  readonly ok: boolean;
  readonly property: string;
  readonly states: number;
  readonly divergence: Divergence | null;
  /** Whether the run breaks the property today; null if there is no such run or property. */
  readonly stillViolated: boolean | null;
}

/** A trace that does not fit the model at all would stop showing its fault without any fix. */
function requireComparable({ fields, instance }: Machine, { trace, property }: SavedTrace): void {
  const refuse = (cause: string): never => {
    throw new NoVerdictError(`the trace cannot show a fix, as ${cause}`);
  };
  if (instance.properties.length === 0) refuse(`the model has no property ${property}`);
  const saved = Object.keys(trace[0].state);
  const field = [...fields, ...saved].find(
    (name) => fields.includes(name) !== saved.includes(name),
  );
  if (field !== undefined) refuse(`only one of the two has the field ${field}`);
  for (const { rule } of trace)
    if (rule !== null && !instance.rules.includes(rule)) refuse(`the model has no rule ${rule}`);
}

/** Whether the steps before the divergence already break the property. */
function breaksEarlier(machine: Machine, saved: SavedTrace, { step }: Divergence): boolean {
  const trace = saved.trace.slice(0, step - 1);
  return trace.length > 0 && violates(machine, { ...saved, trace, loop: null });
}

export function replayTrace(
  traceFile: string,
  modelFile?: ModelFile,
  { expectFixed = false }: ReplayOptions = {},
): Replay {
  const saved = readSavedTrace(traceFile);
  const { property, parameters } = saved;
  const model = loadModel(pathOf(modelFile));
  if (modelFile === undefined && saved.model !== model.definition.name)
    throw new UsageError(
      `this is a trace of ${saved.model}; give that model after it (it was ${saved.source})`,
    );
  const known = Object.hasOwn(model.definition.properties ?? {}, property);
  const instance = resolveInstance(model, { parameters });
  const machine = new Machine(model, { ...instance, properties: known ? [property] : [] });
  if (expectFixed) requireComparable(machine, saved);
  const divergence = divergenceOf(machine, saved, saved.view);
  let stillViolated = divergence === null && known ? violates(machine, saved) : null;
  if (expectFixed && divergence) stillViolated = breaksEarlier(machine, saved, divergence) || null;
  const ok = expectFixed ? !stillViolated : divergence === null;
  return { ok, property, states: saved.trace.length, divergence, stillViolated };
}
