/** Judges one run by the definitions of the properties, with no graph. */
import { argumentOf } from "../../graph/action.js";
import { argumentsOf, type Case, type Parameters, type State } from "../../graph/instance.js";
import { fairActions, type Promised } from "../../graph/liveness/temporal.js";
import type { Violation } from "../../graph/trace.js";
import { equal, type Predicate } from "../../runtime/index.js";
import type { TransitionSystem } from "./transition-system.js";
import { Safety } from "./safety.js";
import { stuckTest } from "./stuck.js";

function isFair(machine: TransitionSystem, property: Promised, cycle: readonly State[]): boolean {
  const { weak, strong } = fairActions(machine, property);
  const isJust = (action: number, enough: "some" | "every"): boolean => {
    const moves = cycle.map((state) =>
      machine.reachedBy([action], state).filter((next) => !equal(next, state)),
    );
    return (
      moves[enough](({ length }) => length === 0) ||
      moves.some((states, i) => states.some((next) => equal(next, cycle[(i + 1) % cycle.length])))
    );
  };
  return weak.every((one) => isJust(one, "some")) && strong.every((one) => isJust(one, "every"));
}

function breaksPromise(
  machine: TransitionSystem,
  name: string,
  property: Promised,
  run: Violation,
): boolean {
  if (!run.loop) return false;
  const { to } = run.loop;
  const states = run.trace.map(({ state }) => state);
  const holds = (test: Predicate<State, Parameters>) => (state: State) =>
    machine.holds(name, test, state);
  const unmetFrom = states.findLastIndex(holds(property.goal)) + 1;
  const isOwed = (): boolean => {
    switch (property.kind) {
      case "eventually":
        return unmetFrom === 0;
      case "leadsTo":
        return unmetFrom <= to && states.slice(unmetFrom).some(holds(property.trigger));
      case "alwaysEventually":
        return unmetFrom <= to;
      case "eventuallyAlways":
        return !states.slice(to).every(holds(property.goal));
    }
  };
  return isOwed() && isFair(machine, property, states.slice(to));
}

function breaksOtherwise(
  machine: TransitionSystem,
  { name, property }: Case,
  run: Violation,
): boolean {
  if (typeof property === "function") return false;
  if ("fair" in property) return breaksPromise(machine, name, property, run);
  if (property.kind !== "terminates" && property.kind !== "deadlockFree") return false;
  if (run.loop?.rule) return property.kind === "terminates";
  const last = run.trace[run.trace.length - 1].state;
  const isEnabled = (action: number): boolean => machine.reachedBy([action], last).length > 0;
  return stuckTest(machine)(last, isEnabled, (other) => other === name) !== null;
}

/**
 * If a run, which must be one of the machine's, breaks its property: the run with the case that it
 * breaks. One that breaks a safety property ends where it first does.
 */
export function breachBy(machine: TransitionSystem, run: Violation): Violation | null {
  const { property, trace, loop } = run;
  const cases = machine.cases.filter(({ name }) => name === property);
  const safety = new Safety(machine, cases);
  const closing = loop?.rule
    ? [{ rule: loop.rule, ...argumentOf(loop), state: trace[loop.to].state }]
    : [];
  for (const [i, { state }] of [...trace, ...closing].entries()) {
    const broken = safety.brokenBy(i > 0 ? trace[i - 1].state : null, state);
    if (broken) return safety.violation(broken, [...trace, ...closing].slice(0, i + 1));
  }
  const named = cases.filter((one) => equal(one.arguments, run.arguments ?? []));
  const broken = [...named, ...cases].find((one) => breaksOtherwise(machine, one, run));
  return broken ? { property, ...argumentsOf(broken), trace, loop } : null;
}

export const violates = (machine: TransitionSystem, run: Violation): boolean =>
  breachBy(machine, run) !== null;
