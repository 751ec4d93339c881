import { nearestFields } from "../compare/fields.js";
import { Machine } from "../explore/machine.js";
import { violates } from "../explore/violates.js";
import type { State } from "../load/instance.js";
import { resolveInstance } from "../load/instances.js";
import { loadModel, showPlace } from "../load/model.js";
import { changesOf, showChange } from "../report/changes.js";
import { readSavedTrace, type SavedTrace } from "../report/saved-trace.js";
import { equal } from "../runtime/index.js";
import { UsageError } from "../support/errors.js";
import { type ModelFile, pathOf } from "./options.js";

/** The first step of a trace that the model does not take. */
export interface Divergence {
  /** The number of the state that the step leads to; the initial state is 1. */
  readonly step: number;
  readonly rule: string | null;
  readonly cause: string;
  /** From the trace's state to the most similar one that the model gives. */
  readonly changes: readonly string[];
}

export interface Replay {
  /** The trace is a run of the model. That says nothing for the property. */
  readonly ok: boolean;
  readonly property: string;
  readonly states: number;
  readonly divergence: Divergence | null;
  /** Whether the run breaks the property today; null if there is no such run or property. */
  readonly stillViolated: boolean | null;
}

function divergenceOf(machine: Machine, { trace, loop, view }: SavedTrace): Divergence | null {
  const { model, instance } = machine;
  const closing = loop?.rule ? [{ rule: loop.rule, state: trace[loop.to].state }] : [];
  for (const [index, { rule, state }] of [...trace, ...closing].entries()) {
    const found = { step: index + 1, rule, changes: [] };
    if (rule !== null && !instance.rules.includes(rule))
      return { ...found, cause: `the model has no rule ${rule}` };
    const options =
      rule === null
        ? machine.initialStates()
        : machine.successorsBy(instance.rules.indexOf(rule), trace[index - 1].state);
    // A loop that was found under the view closes only up to the view.
    const seen = (one: State): unknown =>
      view && index === trace.length ? machine.view(one) : one;
    if (options.some((option) => equal(seen(option), seen(state)))) continue;

    const span = model.spanOf(rule === null ? model.definition.init : model.definition.rules[rule]);
    const what = `${rule ?? "init"}${span ? ` (${showPlace(span)})` : ""}`;
    const changes = nearestFields(state, "other", options).flatMap(({ field, explorer, other }) =>
      changesOf(other, explorer, field).map(showChange),
    );
    const cause = options.length === 0 ? "is not enabled" : "does not give that state";
    return { ...found, cause: `${what} ${cause}`, changes };
  }
  return null;
}

export function replayTrace(traceFile: string, modelFile?: ModelFile): Replay {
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
  const divergence = divergenceOf(machine, saved);
  return {
    ok: divergence === null,
    property,
    states: saved.trace.length,
    divergence,
    stillViolated: divergence === null && known ? violates(machine, saved) : null,
  };
}
