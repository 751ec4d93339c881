/** Holds a run that came from elsewhere against the plain run of the model. */
import { showAction } from "../../graph/action.js";
import { changesOf, showChange } from "../../graph/changes.js";
import { nearestFields } from "../../graph/compare/fields.js";
import type { State } from "../../graph/instance.js";
import type { Violation } from "../../graph/trace.js";
import { equal } from "../../runtime/index.js";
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

export function divergenceOf(
  machine: TransitionSystem,
  { trace, loop }: Violation,
  view: boolean,
): Divergence | null {
  const { model, instance } = machine;
  const closing = loop?.rule ? [{ ...loop, state: trace[loop.to].state }] : [];
  for (const [index, { rule, argument, state }] of [...trace, ...closing].entries()) {
    const found = { step: index + 1, rule, changes: [] };
    if (rule !== null && !instance.rules.includes(rule))
      return { ...found, cause: `the model has no rule ${rule}` };
    // A trace from before the rule had an argument fits any.
    const actions = (rule === null ? [] : machine.actionsOf(instance.rules.indexOf(rule))).filter(
      (action) =>
        argument === undefined || equal(machine.actions[action].argument ?? null, argument),
    );
    const options =
      rule === null ? machine.initialStates() : machine.reachedBy(actions, trace[index - 1].state);
    // A loop that was found under the view closes only up to the view.
    const seen = (one: State): unknown =>
      view && index === trace.length ? machine.view(one) : one;
    if (options.some((option) => equal(seen(option), seen(state)))) continue;

    const span = model.spanOf(rule === null ? model.definition.init : model.definition.rules[rule]);
    const what = `${rule === null ? "init" : showAction({ rule, argument })}${span ? ` (${showPlace(span)})` : ""}`;
    const changes = nearestFields(state, "other", options).flatMap(({ field, explorer, other }) =>
      changesOf(other, explorer, field).map(showChange),
    );
    const cause = options.length === 0 ? "is not enabled" : "does not give that state";
    return { ...found, cause: `${what} ${cause}`, changes };
  }
  return null;
}
