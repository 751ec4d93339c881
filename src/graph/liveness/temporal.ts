/**
 * Explicit-state liveness checking on a finished graph. A counterexample is a lasso: for
 * termination any cycle, and for a temporal formula a fair one, found in the strongly connected
 * components.
 */
import { fairnessOf, hasTrigger, needsGraph } from "../../properties/core.js";
import { type Action, argumentOf } from "../action.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { argumentsOf, type Case, type State, type StatePredicate } from "../instance.js";
import type { Reservations, Successor, Trace, TraceStep, Violation } from "../trace.js";
import { NO_COMPONENT } from "./components.js";
import { type Cut, findCut, reachesGoal } from "./cuts.js";
import {
  type FairActions,
  fairActions,
  fairComponents,
  findFairRun,
  nearestFairRun,
} from "./fairness.js";
import { findCycle, type Lasso, shortestWalk, type StateTest } from "./lassos.js";
import { type Abstraction, findUnfairImage, neglectedBy } from "./refinement.js";

/** What liveness checking needs of the transition system. */
export interface CheckedSystem {
  readonly actions: readonly Action[];
  readonly cases: readonly Case[];
  initialStates(): readonly State[];
  inConstraint(state: State, before?: State): boolean;
  successors(state: State, actions: readonly number[]): readonly Successor[];
  holds(name: string, predicate: StatePredicate, state: State): boolean;
}

/** An engine's interface to its finished graph. */
export interface SearchedGraph {
  readonly graph: EdgeArrays;
  /** The predicate at this index of `predicatesOf(one)`, as a test on states' numbers. */
  test(one: Case, part: number): StateTest;
  abstraction(one: Case<"refinement">): Abstraction;
  state(index: number): State;
  pathTo(state: number): Trace;
  /** The step that an edge stands for, taken from the last state of `trace`. */
  follow(trace: Trace, edge: number): TraceStep;
}

interface Outcome {
  readonly lasso?: Lasso | null;
  /** A run that leaves the constraint while its goal is pending. */
  readonly cut?: Cut | null;
  /** Set if there is a `cut`, and no run meets the goal within the constraint. */
  readonly onlyCut?: boolean;
  readonly untriggered?: boolean;
}

/** Whether any of the instance's properties needs the graph's edges. */
export const needsEdges = ({ cases }: CheckedSystem): boolean => cases.some(needsGraph);

const everywhere: StateTest = () => true;
const initialOf = (graph: EdgeArrays): number[] => [...Array(graph.initialStates).keys()];

function statesWhere({ states }: EdgeArrays, test: StateTest): number[] {
  const found: number[] = [];
  for (let state = 0; state < states; state++) if (test(state)) found.push(state);
  return found;
}

const hasExits = ({ states, first, target }: EdgeArrays): boolean =>
  target.subarray(0, first[states]).includes(OUTSIDE);

/** A run that leaves the constraint may be infinite, so it leaves termination undecided. */
function termination(graph: EdgeArrays): Outcome {
  const lasso = findCycle(graph);
  if (lasso || !hasExits(graph)) return { lasso };
  return { cut: findCut(graph, initialOf(graph), everywhere) };
}

/** Checks trigger ↝ goal. `starts` are the states where the trigger holds and the goal does not. */
function response(
  graph: EdgeArrays,
  starts: number[],
  unmet: StateTest,
  fair: FairActions,
): Outcome {
  const lasso = findFairRun(graph, starts, { inside: unmet }, fair);
  const cut = lasso || !hasExits(graph) ? null : findCut(graph, starts, unmet);
  return { lasso, cut, onlyCut: cut !== null && !reachesGoal(graph, starts, unmet) };
}

/** The outcome for □◇ and ◇□. No finite run satisfies them, so any cut leaves them undecided. */
function inTheLimit(
  graph: EdgeArrays,
  starts: number[],
  lasso: Lasso | null,
  fair: FairActions,
): Outcome {
  if (lasso || !hasExits(graph)) return { lasso };
  const componentOf = fairComponents(graph, { inside: everywhere }, fair);
  const isFair: StateTest = (state) => componentOf[state] !== NO_COMPONENT;
  return {
    cut: findCut(graph, starts, everywhere),
    onlyCut: shortestWalk(graph, starts, everywhere, isFair) === null,
  };
}

function temporalOutcome(
  system: CheckedSystem,
  source: SearchedGraph,
  one: Case<"temporal">,
): Outcome {
  const { graph } = source;
  const fair = fairActions(system, one.fairness);
  const goal = source.test(one, 0);
  const marks = new Uint8Array(graph.states).map((_, state) => (goal(state) ? 0 : 1));
  const unmet: StateTest = (state) => marks[state] === 1;
  const starts =
    typeof one.trigger === "string" ? initialOf(graph) : statesWhere(graph, source.test(one, 1));
  if (starts.length === 0) return { untriggered: true };
  if (one.stable) {
    const lasso = findFairRun(graph, starts, { inside: everywhere, recurring: unmet }, fair);
    return inTheLimit(graph, starts, lasso, fair);
  }
  return one.trigger === "anywhere"
    ? inTheLimit(graph, starts, nearestFairRun(graph, { inside: unmet }, fair), fair)
    : response(graph, starts.filter(unmet), unmet, fair);
}

function outcomeOf(system: CheckedSystem, source: SearchedGraph, one: Case): Outcome {
  switch (one.form) {
    case "progress":
      return one.acyclic ? termination(source.graph) : {};
    case "temporal":
      return temporalOutcome(system, source, one);
    case "refinement": {
      if (!one.liveness) return {};
      const fair = fairActions(system, one.liveness.fairness);
      const lasso = findUnfairImage(source, fair, source.abstraction(one), one.liveness.implies);
      return inTheLimit(source.graph, initialOf(source.graph), lasso, fair);
    }
    case "invariant":
    case "step":
    case "reachability":
      return {};
  }
}

export function runAlong(
  source: SearchedGraph,
  start: number,
  edges: readonly number[],
): TraceStep[] {
  const trace = [...source.pathTo(start)];
  for (const edge of edges) trace.push(source.follow(trace, edge));
  return trace;
}

function lassoRun(source: SearchedGraph, one: Case, { start, stem, loop }: Lasso): Violation {
  const trace = runAlong(source, start, [...stem, ...loop]);
  const to = trace.length - 1 - loop.length;
  const closing = loop.length > 0 ? trace.pop() : undefined;
  const cycle = trace.slice(to).map(({ state }) => state);
  const neglected =
    one.form === "refinement" &&
    one.liveness &&
    neglectedBy(cycle, source.abstraction(one), one.liveness.implies);
  return {
    property: one.name,
    ...argumentsOf(one),
    trace,
    loop: { to, rule: closing?.rule ?? null, ...argumentOf(closing ?? {}) },
    ...(neglected && { neglected }),
  };
}

export function isTriggered(
  system: CheckedSystem,
  { name, trigger }: Case<"temporal">,
  state: State,
  isInitial: boolean,
): boolean {
  switch (trigger) {
    case "start":
      return isInitial;
    case "anywhere":
      return true;
    default:
      return system.holds(name, trigger, state);
  }
}

/** Whether `state` makes the property's goal pending, in a run where it was not yet pending. */
function makesPending(system: CheckedSystem, one: Case, state: State): boolean {
  if (one.form !== "temporal" || one.trigger === "anywhere") return true;
  if (!isTriggered(system, one, state, true)) return false;
  return one.stable || !system.holds(one.name, one.goal, state);
}

/**
 * A run whose goal becomes pending in its first state outside the constraint: an initial state, or
 * one where the trigger holds. The graph lacks such states, so they are computed again.
 */
function pendingOutside(system: CheckedSystem, source: SearchedGraph, one: Case): Trace | null {
  const isPending = (state: State, before?: State): boolean =>
    !system.inConstraint(state, before) && makesPending(system, one, state);
  const start = system.initialStates().find((state) => isPending(state));
  if (start) return [{ rule: null, state: start }];
  if (!hasTrigger(one)) return null;
  const { states, first, target, rule } = source.graph;
  for (let from = 0; from < states; from++)
    for (let edge = first[from]; edge < first[from + 1]; edge++) {
      if (target[edge] !== OUTSIDE) continue;
      const before = source.state(from);
      const step = system
        .successors(before, [rule[edge]])
        .find((to) => isPending(to.state, before));
      if (step) return [...source.pathTo(from), step];
    }
  return null;
}

/** A lasso that violates the property, or else the caveats on its pass. */
export interface RunVerdict extends Reservations {
  readonly violation?: Violation;
}

/** Checks one liveness property. If several cases of a `forAll` fail, the shortest run is given. */
export function decideRuns(system: CheckedSystem, source: SearchedGraph, name: string): RunVerdict {
  const cases = system.cases.filter((one) => one.name === name && needsGraph(one));
  const outcomes = cases.map((one) => outcomeOf(system, source, one));
  const [violation] = outcomes
    .flatMap(({ lasso }, i) => (lasso ? [lassoRun(source, cases[i], lasso)] : []))
    .sort((a, b) => a.trace.length - b.trace.length);
  if (violation) return { violation };
  let cutShort = false;
  for (const [i, one] of cases.entries()) {
    const { cut, onlyCut, untriggered } = outcomes[i];
    const trace = cut
      ? runAlong(source, cut.start, cut.edges)
      : pendingOutside(system, source, one);
    if (!trace) continue;
    // Even `withinConstraint` needs a run that satisfies the property within the constraint.
    const isWeaker = fairnessOf(one)?.withinConstraint;
    if (!isWeaker || onlyCut || untriggered) return { undecided: [{ property: name, trace }] };
    cutShort = true;
  }
  if (cutShort) return { cutShort: [name] };
  const isIdle = outcomes.length > 0 && outcomes.every(({ untriggered }) => untriggered);
  return isIdle ? { untriggered: [name] } : {};
}
