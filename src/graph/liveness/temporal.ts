/** Decides the properties that speak of whole runs, once a graph is complete. */
import type { Liveness, Predicate, Terminates } from "../../runtime/properties.js";
import { type Action, argumentOf } from "../action.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { argumentsOf, type Case, type Parameters, type State } from "../instance.js";
import type { Reservations, Trace, TraceStep, Undecided, Violation } from "../trace.js";
import { NO_COMPONENT } from "./components.js";
import { type Cut, findCut, trappedIn } from "./cuts.js";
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
  holds(name: string, predicate: Predicate<State, Parameters>, state: State): boolean;
}

/** A finished graph, as an engine knows it. */
export interface RunSource {
  readonly graph: EdgeArrays;
  /** The goal and the trigger of a case, as tests on states' numbers. */
  tests(one: Case<Promised>): { goal: StateTest; trigger?: StateTest };
  pathTo(state: number): Trace;
  /** The step after `trace` that an edge stands for. */
  follow(trace: Trace, edge: number): TraceStep;
}

interface Outcome {
  readonly lasso?: Lasso | null;
  /** A run that leaves the constraint, and with it any hope of a verdict. */
  readonly cut?: Cut | null;
  readonly cutShort?: boolean;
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
  if (lasso || !hasExits(graph) || !findCut(graph, starts, unmet))
    return { lasso, untriggered: !triggered };
  // No fair run stays among trapped states, so from each of them some run leaves the constraint.
  return { cut: findCut(graph, starts, unmet, trappedIn(graph, unmet)), cutShort: true };
}

/** For the two that only a run's end decides. Nothing is known of a state whose fair runs are all cut. */
function inTheEnd(graph: EdgeArrays, lasso: Lasso | null, fair: FairActions): Outcome {
  if (lasso || !hasExits(graph)) return { lasso };
  const componentOf = fairComponents(graph, { inside: everywhere }, fair);
  const trapped = trappedIn(graph, (state) => componentOf[state] === NO_COMPONENT);
  return { cut: findCut(graph, initialOf(graph), everywhere, trapped), cutShort: true };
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

/** An initial state outside the constraint is in no graph, yet the runs from it may break the property. */
function droppedStart(judged: Judged, { name, property }: OfRuns): State | undefined {
  const owes = (state: State): boolean =>
    (property.kind !== "eventually" && property.kind !== "leadsTo") ||
    ((property.kind === "eventually" || judged.holds(name, property.trigger, state)) &&
      !judged.holds(name, property.goal, state));
  return judged.initialStates().find((state) => !judged.inConstraint(state) && owes(state));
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
  const cut = outcomes.find((outcome) => outcome.cut)?.cut;
  const dropped = cases.map((one) => droppedStart(judged, one)).find(Boolean);
  const open = (trace: Trace): { undecided: Undecided[] } => ({
    undecided: [{ property: name, trace }],
  });
  if (cut) return open(runAlong(source, cut.start, cut.edges));
  if (dropped) return open([{ rule: null, state: dropped }]);
  if (outcomes.some(({ cutShort }) => cutShort)) return { cutShort: [name] };
  const isIdle = outcomes.length > 0 && outcomes.every(({ untriggered }) => untriggered);
  return isIdle ? { untriggered: [name] } : {};
}
