/** Confirms a counterexample: evaluates a property on one finite run or lasso, with no graph. */
import { argumentOf } from "../../graph/action.js";
import { argumentsOf, type Case, type State } from "../../graph/instance.js";
import { type ActionUnit, fairActions } from "../../graph/liveness/fairness.js";
import { neglectedBy } from "../../graph/liveness/refinement.js";
import { isTriggered } from "../../graph/liveness/temporal.js";
import type { Neglect, Violation } from "../../graph/trace.js";
import type { FairRules } from "../../properties/core.js";
import { equal } from "../../runtime/index.js";
import { areAlike } from "../../runtime/intern.js";
import type { TransitionSystem } from "./transition-system.js";
import { RefinementCheck } from "./refinement.js";
import { Safety } from "./safety.js";
import { isStuck } from "./deadlock.js";

function isFair(system: TransitionSystem, fairness: FairRules, cycle: readonly State[]): boolean {
  const { weak, strong } = fairActions(system, fairness);
  const isFairTo = (unit: ActionUnit, enough: "some" | "every"): boolean => {
    const moves = cycle.map((state) =>
      system.reachedBy(unit, state).filter((next) => !equal(next, state)),
    );
    return (
      moves[enough](({ length }) => length === 0) ||
      moves.some((states, i) => states.some((next) => equal(next, cycle[(i + 1) % cycle.length])))
    );
  };
  return (
    weak.every((one) => isFairTo(one, "some")) && strong.every((one) => isFairTo(one, "every"))
  );
}

function breaksTemporal(system: TransitionSystem, one: Case<"temporal">, run: Violation): boolean {
  if (!run.loop) return false;
  const { to } = run.loop;
  const states = run.trace.map(({ state }) => state);
  const isMet = (state: State): boolean => system.holds(one.name, one.goal, state);
  const isOwedFrom = (first: number): boolean =>
    states.some((state, i) => i >= first && isTriggered(system, one, state, i === 0));
  const unmetFrom = states.findLastIndex(isMet) + 1;
  const isBroken = one.stable
    ? !states.slice(to).every(isMet) && isOwedFrom(0)
    : unmetFrom <= to && isOwedFrom(unmetFrom);
  return isBroken && isFair(system, one.fairness, states.slice(to));
}

/** What the image of the run is unfair to, if the run itself is endless and fair. */
function neglectIn(
  system: TransitionSystem,
  one: Case,
  { trace, loop }: Violation,
): Neglect | null {
  if (one.form !== "refinement" || !one.liveness || !loop) return null;
  const cycle = trace.slice(loop.to).map(({ state }) => state);
  if (!isFair(system, one.liveness.fairness, cycle)) return null;
  return neglectedBy(cycle, new RefinementCheck(system, one), one.liveness.implies);
}

/** Whether the run violates the case by ending in a loop or a deadlock. */
function breaksAtEnd(system: TransitionSystem, one: Case, run: Violation): boolean {
  switch (one.form) {
    case "temporal":
      return breaksTemporal(system, one, run);
    case "progress":
      if (run.loop?.rule) return one.acyclic;
      return isStuck(system, one.name, run.trace[run.trace.length - 1].state);
    case "refinement":
      return neglectIn(system, one, run) !== null;
    case "invariant":
    case "step":
    case "reachability":
      return false;
  }
}

/**
 * Confirms that a run of the system violates its property. Gives the run with the violated case, or
 * null. For a safety property, the run is truncated at the first violation.
 */
export function confirmViolation(system: TransitionSystem, run: Violation): Violation | null {
  const { property, trace, loop } = run;
  const cases = system.cases.filter(({ name }) => name === property);
  const safety = new Safety(system, cases);
  const closing = loop?.rule
    ? [{ rule: loop.rule, ...argumentOf(loop), state: trace[loop.to].state }]
    : [];
  for (const [i, { state }] of [...trace, ...closing].entries()) {
    const broken = safety.brokenBy(i > 0 ? trace[i - 1].state : null, state);
    if (broken) return safety.violation(broken, [...trace, ...closing].slice(0, i + 1));
  }
  const named = cases.filter((one) => areAlike(one.arguments, run.arguments ?? []));
  const broken = [...named, ...cases].find((one) => breaksAtEnd(system, one, run));
  if (!broken) return null;
  const neglected = neglectIn(system, broken, run);
  return { property, ...argumentsOf(broken), trace, loop, ...(neglected && { neglected }) };
}

export const violates = (system: TransitionSystem, run: Violation): boolean =>
  confirmViolation(system, run) !== null;
