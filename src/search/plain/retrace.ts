import type { State } from "../../graph/instance.js";
import { equal } from "../../runtime/index.js";
import type { Machine } from "./machine.js";
import type { TraceStep, Violation } from "../../graph/trace.js";

/**
 * Another tool's counterexample in the model's own steps, as far as it has them. Such a tool may
 * name another rule that leads to the same state, or under the view another state with that view.
 */
export function retrace(machine: Machine, { property, trace, loop }: Violation): Violation {
  const seen = (state: State): unknown => (machine.instance.view ? machine.view(state) : state);
  const own = (before: TraceStep | undefined, given: TraceStep): TraceStep => {
    const steps = before
      ? machine.successors(before.state)
      : machine.initialStates().map((state) => ({ rule: null, state }));
    const alike = steps.filter(({ state }) => equal(seen(state), seen(given.state)));
    const named = alike.filter(({ rule }) => rule === given.rule);
    return named.find(({ state }) => equal(state, given.state)) ?? named[0] ?? alike[0] ?? given;
  };
  const run: TraceStep[] = [];
  for (const step of trace) run.push(own(run.at(-1), step));
  if (!loop?.rule) return { property, trace: run, loop };
  const { rule } = own(run.at(-1), { rule: loop.rule, state: run[loop.to].state });
  return { property, trace: run, loop: { to: loop.to, rule } };
}
