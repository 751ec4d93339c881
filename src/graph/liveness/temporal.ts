/** Decides the properties that speak of whole runs, once a graph is complete. */
import type { Liveness, Predicate, Terminates } from "../../runtime/properties.js";
import { type Action, argumentOf } from "../action.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { argumentsOf, type Case, type Parameters, type State } from "../instance.js";
import type { Reservations, Successor, Trace, TraceStep, Violation } from "../trace.js";
import { NO_COMPONENT } from "./components.js";
import { type Cut, findCut, reachesGoal } from "./cuts.js";
import { type FairActions, fairComponents, findFairRun } from "./fairness.js";
import { findCycle, type Lasso, type StateTest } from "./lassos.js";

export type Promised = Liveness<State, Parameters>;
type OfRuns = Case<Promised | Terminates<State, Parameters>>;

/** The instance whose runs are judged. */
export interface Judged {
  readonly actions: readonly Action[];
  readonly cases: readonly Case[];
  initialStates(): readonly State[];
  inConstraint(state: State): boolean;
  successors(state: State, actions: readonly number[]): readonly Successor[];
  holds(name: string, predicate: Predicate<State, Parameters>, state: State): boolean;
}

/** A finished graph, as an engine knows it. */
export interface RunSource {
  readonly graph: EdgeArrays;
  /** The goal and the trigger of a case, as tests on states' numbers. */
  tests(one: Case<Promised>): { goal: StateTest; trigger?: StateTest };
  state(index: number): State;
  pathTo(state: number): Trace;
  /** The step after `trace` that an edge stands for. */
  follow(trace: Trace, edge: number): TraceStep;
}

interface Outcome {
  readonly lasso?: Lasso | null;
  /** A run that leaves the constraint while it owes the goal. */
  readonly cut?: Cut | null;
  /** There is such a run, and none that meets the goal within the constraint. */
  readonly onlyCut?: boolean;
  readonly untriggered?: boolean;
}

const isOfRuns = (one: Case): one is OfRuns =>
  typeof one.property !== "function" && ("fair" in one.property || "until" in one.property);

/** Whether any of the instance's properties needs the graph's edges. */
export const needsEdges = ({ cases }: Judged): boolean => cases.some(isOfRuns);

/** The actions that a property asks to be fair. */
export function fairActions({ actions }: Judged, { fair, strong = [] }: Promised): FairActions {
  const of = (rules: readonly string[]): number[] =>
    rules.flatMap((rule) => actions.flatMap((action, i) => (action.rule === rule ? [i] : [])));
  return { weak: of(fair), strong: of(strong) };
}

const everywhere: StateTest = () => true;
const initialOf = (graph: EdgeArrays): number[] => [...Array(graph.initialStates).keys()];

const hasExits = ({ states, first, target }: EdgeArrays): boolean =>
  target.subarray(0, first[states]).includes(OUTSIDE);

/** Whatever follows a step that was cut may be endless. */
function termination(graph: EdgeArrays): Outcome {
  const lasso = findCycle(graph);
  if (lasso || !hasExits(graph)) return { lasso };
  return { cut: findCut(graph, initialOf(graph), everywhere) };
}

/** For `eventually` and `leadsTo`. */
function promise(graph: EdgeArrays, owes: StateTest, unmet: StateTest, fair: FairActions): Outcome {
  const starts: number[] = [];
  let triggered = false;
  for (let state = 0; state < graph.states; state++) {
    if (!owes(state)) continue;
    triggered = true;
    if (unmet(state)) starts.push(state);
  }
  const lasso = findFairRun(graph, starts, { inside: unmet }, fair);
  const cut = lasso || !hasExits(graph) ? null : findCut(graph, starts, unmet);
  const onlyCut = cut !== null && !reachesGoal(graph, starts, unmet);
  return { lasso, cut, onlyCut, untriggered: !triggered };
}

/** For `alwaysEventually` and `eventuallyAlways`, whose goal a run owes however far it has come. */
function inTheEnd(graph: EdgeArrays, lasso: Lasso | null, fair: FairActions): Outcome {
  if (lasso || !hasExits(graph)) return { lasso };
  const componentOf = fairComponents(graph, { inside: everywhere }, fair);
  return {
    cut: findCut(graph, initialOf(graph), everywhere),
    onlyCut: componentOf.every((component) => component === NO_COMPONENT),
  };
}

function outcomeOf(judged: Judged, source: RunSource, one: OfRuns): Outcome {
  const { graph } = source;
  const { property } = one;
  if (property.kind === "terminates") return termination(graph);
  const fair = fairActions(judged, property);
  const { goal, trigger } = source.tests({ ...one, property });
  const marks = new Uint8Array(graph.states).map((_, state) => (goal(state) ? 0 : 1));
  const unmet: StateTest = (state) => marks[state] === 1;
  if (property.kind === "alwaysEventually") {
    const starts = [...marks.keys()].filter(unmet);
    const componentOf = fairComponents(graph, { inside: unmet }, fair);
    // States are numbered breadth-first, so the first is the nearest.
    const nearest = starts.filter((state) => componentOf[state] !== NO_COMPONENT).slice(0, 1);
    const lasso = nearest.length > 0 ? findFairRun(graph, nearest, { inside: unmet }, fair) : null;
    return inTheEnd(graph, lasso, fair);
  }
  if (property.kind === "eventuallyAlways") {
    const haunt = { inside: everywhere, recurring: unmet };
    return inTheEnd(graph, findFairRun(graph, initialOf(graph), haunt, fair), fair);
  }
  return promise(graph, trigger ?? ((state) => state < graph.initialStates), unmet, fair);
}

function runAlong(source: RunSource, start: number, edges: readonly number[]): TraceStep[] {
  const trace = [...source.pathTo(start)];
  for (const edge of edges) trace.push(source.follow(trace, edge));
  return trace;
}

function lassoRun(source: RunSource, one: OfRuns, { start, stem, loop }: Lasso): Violation {
  const trace = runAlong(source, start, [...stem, ...loop]);
  const to = trace.length - 1 - loop.length;
  const closing = loop.length > 0 ? trace.pop() : undefined;
  return {
    property: one.name,
    ...argumentsOf(one),
    trace,
    loop: { to, rule: closing?.rule ?? null, ...argumentOf(closing ?? {}) },
  };
}

/** Whether a run that owed nothing before `state` owes the goal from there on. */
function incurs(judged: Judged, { name, property }: OfRuns, state: State): boolean {
  if (property.kind !== "eventually" && property.kind !== "leadsTo") return true;
  const isTriggered = property.kind === "eventually" || judged.holds(name, property.trigger, state);
  return isTriggered && !judged.holds(name, property.goal, state);
}

/**
 * A run that comes to owe the goal in its first state outside the constraint: an initial state, or
 * one that triggers a `leadsTo`. The graph has no such state, so the steps to them are taken again.
 */
function owingOutside(judged: Judged, source: RunSource, one: OfRuns): Trace | null {
  const owes = (state: State): boolean => !judged.inConstraint(state) && incurs(judged, one, state);
  const start = judged.initialStates().find(owes);
  if (start) return [{ rule: null, state: start }];
  if (one.property.kind !== "leadsTo") return null;
  const { states, first, target, rule } = source.graph;
  for (let from = 0; from < states; from++)
    for (let edge = first[from]; edge < first[from + 1]; edge++) {
      if (target[edge] !== OUTSIDE) continue;
      const step = judged.successors(source.state(from), [rule[edge]]).find((to) => owes(to.state));
      if (step) return [...source.pathTo(from), step];
    }
  return null;
}

/** What one property comes to: an endless run that breaks it, or else what limits its pass. */
export interface RunVerdict extends Reservations {
  readonly violation?: Violation;
}

/** Of the cases of a `forAll` that fail, it shows the one with the shortest run. */
export function decideRuns(judged: Judged, source: RunSource, name: string): RunVerdict {
  const cases = judged.cases.filter(isOfRuns).filter((one) => one.name === name);
  const outcomes = cases.map((one) => outcomeOf(judged, source, one));
  const [violation] = outcomes
    .flatMap(({ lasso }, i) => (lasso ? [lassoRun(source, cases[i], lasso)] : []))
    .sort((a, b) => a.trace.length - b.trace.length);
  if (violation) return { violation };
  let cutShort = false;
  for (const [i, one] of cases.entries()) {
    const { cut, onlyCut, untriggered } = outcomes[i];
    const trace = cut ? runAlong(source, cut.start, cut.edges) : owingOutside(judged, source, one);
    if (!trace) continue;
    // Even the weaker claim needs some run within the constraint that bears it out.
    const isWeaker = "fair" in one.property && one.property.withinConstraint;
    if (!isWeaker || onlyCut || untriggered) return { undecided: [{ property: name, trace }] };
    cutShort = true;
  }
  if (cutShort) return { cutShort: [name] };
  const isIdle = outcomes.length > 0 && outcomes.every(({ untriggered }) => untriggered);
  return isIdle ? { untriggered: [name] } : {};
}
