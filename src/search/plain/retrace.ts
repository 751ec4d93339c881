/**
 * Follows a run that came from elsewhere (a file, TLC, a sample) through the transition system, and
 * finds the first step that the model does not take.
 */
import { argumentOf, showAction } from "../../graph/action.js";
import { changesOf, showChange } from "../../graph/changes.js";
import { nearestFields } from "../../graph/compare/fields.js";
import type { State } from "../../graph/instance.js";
import type { TraceStep, Violation } from "../../graph/trace.js";
import { areAlike } from "../../runtime/intern.js";
import { inFormOf } from "../../runtime/native-forms.js";
import { showPlace } from "../../support/source.js";
import type { TransitionSystem } from "./transition-system.js";

/** The first step of a trace that the model does not take. */
export interface Divergence {
  /** The number of the state that the step leads to; the initial state is 1. */
  readonly step: number;
  readonly rule: string | null;
  readonly cause: string;
  /** From the trace's state to the most similar one that the model gives. */
  readonly changes: readonly string[];
}

export interface Tolerance {
  /** A step may be taken by another action than the one that it names. */
  readonly anyAction?: boolean;
  /** The run was found under the view, so its loop closes only up to equal views. */
  readonly loopUpToView?: boolean;
}

export interface Retraced {
  /** The model's own steps up to the divergence, and then the rest of the given run. */
  readonly run: Violation;
  readonly divergence: Divergence | null;
}

function explain(
  system: TransitionSystem,
  before: State | null,
  given: TraceStep,
): Pick<Divergence, "cause" | "changes"> {
  const { model, instance } = system;
  const { rule } = given;
  if (rule !== null && !instance.rules.includes(rule))
    return { cause: `the model has no rule ${rule}`, changes: [] };
  const options = system.successors(before, system.actionsNamed(given)).map(({ state }) => state);
  const span = model.spanOf(rule === null ? model.definition.init : model.definition.rules[rule]);
  const name = rule === null ? "init" : showAction({ ...given, rule });
  const fault = options.length === 0 ? "is not enabled" : "does not give that state";
  return {
    cause: `${name}${span ? ` (${showPlace(span)})` : ""} ${fault}`,
    changes: nearestFields(given.state, "other", options).flatMap(({ field, explorer, other }) =>
      changesOf(other, explorer, field).map(showChange),
    ),
  };
}

/** The best match for `given`: preferably the same action or rule, and then the same state. */
function closest(steps: readonly TraceStep[], given: TraceStep): TraceStep | undefined {
  const named = steps.filter(({ rule }) => rule === given.rule);
  const exact = named.filter((step) => areAlike(step.argument, given.argument));
  const best = [exact, named].find(({ length }) => length > 0) ?? steps;
  return best.find(({ state }) => areAlike(state, given.state)) ?? best.at(0);
}

/** Under a view, states are compared by their views. Rules run only on states that were reached. */
export function retrace(
  system: TransitionSystem,
  found: Violation,
  { anyAction = false, loopUpToView = false }: Tolerance = {},
): Retraced {
  const { loop } = found;
  const trace = [...found.trace];
  const count = trace.length + (loop?.rule ? 1 : 0);
  for (let index = 0; index < count; index++) {
    const closes = loop !== null && index === trace.length;
    const given = closes ? { ...loop, state: trace[loop.to].state } : trace[index];
    const before = index === 0 ? null : trace[index - 1].state;
    const upToView = system.instance.view || (closes && loopUpToView);
    const isGiven = ({ state }: TraceStep): boolean =>
      areAlike(state, given.state) ||
      (upToView &&
        areAlike(system.view(state), system.view(inFormOf(given.state, state) as State)));
    const options = system.successors(before, anyAction ? undefined : system.actionsNamed(given));
    const alike = options.filter(isGiven);
    const own = closest(alike, given);
    if (!own) {
      const divergence = { step: index + 1, rule: given.rule, ...explain(system, before, given) };
      return { run: { ...found, trace }, divergence };
    }
    if (closes) {
      const closing = { to: loop.to, rule: own.rule, ...argumentOf(own) };
      return { run: { ...found, trace, loop: closing }, divergence: null };
    }
    trace[index] = own;
  }
  return { run: { ...found, trace }, divergence: null };
}
