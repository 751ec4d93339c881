/** Decides the properties that speak of whole runs, once a graph is complete. */
import type { Parameters, State } from "../load/instance.js";
import { equal, type Predicate, type Property } from "../runtime/index.js";
import type { EdgeArrays } from "./edges.js";
import { findCycle, findFairRun, type Lasso } from "./liveness.js";
import type { Machine } from "./machine.js";
import type { Trace, TraceStep, Violation } from "./trace.js";

/** The states behind a graph's numbers. */
export interface NumberedStates {
  state(index: number): State;
  pathTo(index: number): Trace;
}

/** Whether any of the instance's properties needs the graph's edges. */
export function needsEdges({ properties }: Machine): boolean {
  return properties.some(([, p]) => typeof p !== "function" && p.kind !== "deadlockFree");
}

function findLasso(
  machine: Machine,
  [name, property]: readonly [string, Property<State, Parameters>],
  graph: EdgeArrays,
  states: NumberedStates,
): Lasso | null {
  if (typeof property === "function" || property.kind === "deadlockFree") return null;
  if (property.kind === "terminates") return findCycle(graph);
  const unmet = new Uint8Array(graph.states);
  const starts: number[] = [];
  for (let index = 0; index < graph.states; index++) {
    const state = states.state(index);
    const holds = (test: Predicate<State, Parameters>): boolean => machine.holds(name, test, state);
    const owed =
      property.kind === "leadsTo" ? holds(property.trigger) : index < graph.initialStates;
    if (holds(property.goal)) continue;
    unmet[index] = 1;
    if (owed) starts.push(index);
  }
  const fair = property.fair.map((rule) => machine.instance.rules.indexOf(rule));
  return findFairRun(graph, starts, (index) => unmet[index] === 1, fair);
}

function lassoRun(
  machine: Machine,
  { start, stem, loop }: Lasso,
  graph: EdgeArrays,
  states: NumberedStates,
): Omit<Violation, "property"> {
  const trace: TraceStep[] = [...states.pathTo(start)];
  const to = trace.length - 1 + stem.length;
  const ruleOf = (edge: number): string => machine.instance.rules[graph.rule[edge]];
  for (const edge of [...stem, ...loop.slice(0, -1)]) {
    const stored = states.state(graph.target[edge]);
    // Under the view, the stored state only stands for the one that this step really gives.
    const real = machine.instance.view
      ? machine
          .successorsBy(graph.rule[edge], trace[trace.length - 1].state)
          .find((state) => equal(machine.view(state), machine.view(stored)))
      : undefined;
    trace.push({ rule: ruleOf(edge), state: real ?? stored });
  }
  return { trace, loop: { to, rule: loop.length > 0 ? ruleOf(loop[loop.length - 1]) : null } };
}

/** An endless run that breaks one of the instance's properties. */
export function findEndlessViolation(
  machine: Machine,
  graph: EdgeArrays,
  states: NumberedStates,
): Violation | null {
  for (const entry of machine.properties) {
    const lasso = findLasso(machine, entry, graph, states);
    if (lasso) return { property: entry[0], ...lassoRun(machine, lasso, graph, states) };
  }
  return null;
}
