/** Decides the properties that speak of whole runs, once a graph is complete. */
import type {
  Eventually,
  LeadsTo,
  Predicate,
  Property,
  Terminates,
} from "../../runtime/properties.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import type { Instance, Parameters, State } from "../instance.js";
import type { Reservations, Trace, TraceStep, Undecided, Violation } from "../trace.js";
import { type Cut, findCut, trappedIn } from "./cuts.js";
import { findCycle, findFairRun, type Lasso, type StateTest } from "./lassos.js";

export type Promised = Eventually<State, Parameters> | LeadsTo<State, Parameters>;

/** The instance whose runs are judged. */
export interface Judged {
  readonly instance: Instance;
  readonly properties: readonly (readonly [string, Property<State, Parameters>])[];
  initialStates(): readonly State[];
  inConstraint(state: State): boolean;
  holds(name: string, predicate: Predicate<State, Parameters>, state: State): boolean;
}

/** A finished graph, as an engine knows it. */
export interface RunSource {
  readonly graph: EdgeArrays;
  /** The goal and the trigger of the instance's property `index`, as tests on states' numbers. */
  tests(index: number, property: Promised): { goal: StateTest; trigger?: StateTest };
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

/** Whether any of the instance's properties needs the graph's edges. */
export function needsEdges({ properties }: Judged): boolean {
  return properties.some(([, p]) => typeof p !== "function" && p.kind !== "deadlockFree");
}

const hasExits = ({ states, first, target }: EdgeArrays): boolean =>
  target.subarray(0, first[states]).includes(OUTSIDE);

/** Whatever follows a step that was cut may be endless. */
function termination(graph: EdgeArrays): Outcome {
  const lasso = findCycle(graph);
  if (lasso || !hasExits(graph)) return { lasso };
  return { cut: findCut(graph, [...Array(graph.initialStates).keys()], () => true) };
}

function promise(
  graph: EdgeArrays,
  { goal, trigger }: ReturnType<RunSource["tests"]>,
  fair: readonly number[],
): Outcome {
  const marks = new Uint8Array(graph.states);
  const starts: number[] = [];
  let triggered = false;
  for (let index = 0; index < graph.states; index++) {
    const owed = trigger ? trigger(index) : index < graph.initialStates;
    triggered ||= owed;
    if (goal(index)) continue;
    marks[index] = 1;
    if (owed) starts.push(index);
  }
  const unmet: StateTest = (index) => marks[index] === 1;
  const lasso = findFairRun(graph, starts, unmet, fair);
  if (lasso || !hasExits(graph) || !findCut(graph, starts, unmet))
    return { lasso, untriggered: !triggered };
  // No fair run stays among trapped states, so from each of them some run leaves the constraint.
  return { cut: findCut(graph, starts, unmet, trappedIn(graph, unmet)), cutShort: true };
}

function runAlong(source: RunSource, start: number, edges: readonly number[]): TraceStep[] {
  const trace = [...source.pathTo(start)];
  for (const edge of edges) trace.push(source.follow(trace, edge));
  return trace;
}

function lassoRun(source: RunSource, { start, stem, loop }: Lasso): Omit<Violation, "property"> {
  const trace = runAlong(source, start, [...stem, ...loop]);
  const to = trace.length - 1 - loop.length;
  return { trace, loop: { to, rule: loop.length > 0 ? (trace.pop()?.rule ?? null) : null } };
}

/** An initial state outside the constraint is in no graph, yet the runs from it may break the property. */
function droppedStart(
  judged: Judged,
  name: string,
  property: Promised | Terminates<State, Parameters>,
): State | undefined {
  const owes = (state: State): boolean =>
    property.kind === "terminates" ||
    ((property.kind === "eventually" || judged.holds(name, property.trigger, state)) &&
      !judged.holds(name, property.goal, state));
  return judged.initialStates().find((state) => !judged.inConstraint(state) && owes(state));
}

/** An endless run that breaks one of the instance's properties, or else what limits their pass. */
export function decideRuns(
  judged: Judged,
  source: RunSource,
): Reservations & { readonly violation: Violation | null } {
  const { properties, instance } = judged;
  const undecided: Undecided[] = [];
  const cutShort: string[] = [];
  const untriggered: string[] = [];
  for (const [index, [property, definition]] of properties.entries()) {
    if (typeof definition === "function" || definition.kind === "deadlockFree") continue;
    const outcome =
      definition.kind === "terminates"
        ? termination(source.graph)
        : promise(
            source.graph,
            source.tests(index, definition),
            definition.fair.map((rule) => instance.rules.indexOf(rule)),
          );
    const { lasso, cut } = outcome;
    if (lasso) return { violation: { property, ...lassoRun(source, lasso) } };
    const dropped = droppedStart(judged, property, definition);
    if (cut) undecided.push({ property, trace: runAlong(source, cut.start, cut.edges) });
    else if (dropped) undecided.push({ property, trace: [{ rule: null, state: dropped }] });
    else if (outcome.cutShort) cutShort.push(property);
    if (outcome.untriggered && !dropped) untriggered.push(property);
  }
  return {
    violation: null,
    ...(undecided.length > 0 && { undecided }),
    ...(cutShort.length > 0 && { cutShort }),
    ...(untriggered.length > 0 && { untriggered }),
  };
}
