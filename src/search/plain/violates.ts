import type { Parameters, State } from "../../graph/instance.js";
import { equal, type Predicate } from "../../runtime/index.js";
import type { Machine } from "./machine.js";
import { stuckTest } from "./stuck.js";
import type { Violation } from "../../graph/trace.js";

/** Whether a run, which must be one of the machine's, breaks the machine's one property. */
export function violates(machine: Machine, { trace, loop }: Violation): boolean {
  const [[name, property]] = machine.properties;
  const states = trace.map(({ state }) => state);
  const holds = (test: Predicate<State, Parameters>) => (state: State) =>
    machine.holds(name, test, state);
  if (typeof property === "function") return !states.every(holds(property));
  if (!("goal" in property)) {
    if (loop?.rule) return property.kind === "terminates";
    const last = states[states.length - 1];
    return stuckTest(machine)(last, (rule) => machine.successorsBy(rule, last).length > 0) !== null;
  }
  if (!loop) return false;
  const unmetFrom = states.findLastIndex(holds(property.goal)) + 1;
  const owed =
    property.kind === "eventually"
      ? unmetFrom === 0
      : unmetFrom <= loop.to && states.slice(unmetFrom).some(holds(property.trigger));
  const cycle = states.slice(loop.to);
  const isFairTo = (rule: string): boolean =>
    cycle.some((state, i) => {
      const moves = machine
        .successorsBy(machine.instance.rules.indexOf(rule), state)
        .filter((next) => !equal(next, state));
      return moves.length === 0 || moves.some((next) => equal(next, cycle[(i + 1) % cycle.length]));
    });
  return owed && property.fair.every(isFairTo);
}
