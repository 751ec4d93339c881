import { argumentOf } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { equal } from "../../runtime/index.js";
import type { TransitionSystem } from "./transition-system.js";
import type { TraceStep, Violation } from "../../graph/trace.js";

/**
 * Another tool's counterexample in the model's own steps, as far as it has them. Such a tool may
 * name no argument, another rule that leads to the same state, or under the view another state with that view.
 */
export function retrace(machine: TransitionSystem, found: Violation): Violation {
  const { trace, loop } = found;
  const seen = (state: State): unknown => (machine.instance.view ? machine.view(state) : state);
  const own = (before: TraceStep | undefined, given: TraceStep): TraceStep => {
    const steps: TraceStep[] = before
      ? machine.successors(before.state)
      : machine.initialStates().map((state) => ({ rule: null, state }));
    const alike = steps.filter(({ state }) => equal(seen(state), seen(given.state)));
    const named = alike.filter(({ rule }) => rule === given.rule);
    const exact = named.filter((step) => equal(argumentOf(step), argumentOf(given)));
    if (exact.length > 0) return exact.find(({ state }) => equal(state, given.state)) ?? exact[0];
    return named.find(({ state }) => equal(state, given.state)) ?? named[0] ?? alike[0] ?? given;
  };
  const run: TraceStep[] = [];
  for (const step of trace) run.push(own(run.at(-1), step));
  if (!loop?.rule) return { ...found, trace: run };
  const closing = own(run.at(-1), { ...loop, state: run[loop.to].state });
  return {
    ...found,
    trace: run,
    loop: { to: loop.to, rule: closing.rule, ...argumentOf(closing) },
  };
}
