/** The nodes of the search: each is a state at a place in the log, with the run that led there. */
import type { Action } from "../../graph/action.js";
import type { Case, State } from "../../graph/instance.js";
import type { Failure } from "../../support/errors.js";
import type { RunTail } from "./types.js";

/** How many of a run's last steps are kept. */
export const TAIL_STEPS = 100;

/** The first thing that went wrong along a run: a property was broken, or the model threw. */
export interface Fault {
  readonly cause: Case | Failure;
  /** The line of that step, or else the next; null if that has not been read yet. */
  line: number | null;
  /** Where it happened. A node gives way to its run, so that its ancestors can be freed. */
  at: Node | RunTail;
}

export interface Node {
  readonly state: State;
  /** Null for an initial state, and where the run's earlier steps are forgotten. */
  parent: Node | null;
  readonly action: Action | null;
  /** The line that the last step explains; null if it is hidden, or the state initial. */
  readonly line: number | null;
  /** How many of the log's steps the run explains. */
  readonly place: number;
  /** How many hidden steps the run has taken. */
  readonly hidden: number;
  fault: Fault | null;
}

export function runTo(end: Node | RunTail): RunTail {
  if ("trace" in end) return end;
  const nodes: Node[] = [];
  for (let node: Node | null = end; node && nodes.length <= TAIL_STEPS; node = node.parent)
    nodes.push(node);
  nodes.reverse();
  return {
    trace: nodes.map(({ action, state }) => ({ rule: null, ...action, state })),
    lines: nodes.map(({ line }) => line),
    omitted: nodes[0].place + nodes[0].hidden,
  };
}

/** Cuts the runs to `nodes` short before the place `from`, and gives each state that they keep. */
export function trimRuns(nodes: Iterable<Node>, from: number): Set<State> {
  const kept = new Set(nodes);
  const faults = new Set<Fault>();
  for (const { parent, fault } of kept) {
    if (fault) faults.add(fault);
    if (parent && parent.place >= from) kept.add(parent);
  }
  const states = new Set<State>();
  for (const fault of faults) {
    fault.at = runTo(fault.at);
    for (const { state } of fault.at.trace) states.add(state);
  }
  for (const node of kept) {
    states.add(node.state);
    if (node.parent && node.parent.place < from) node.parent = null;
  }
  return states;
}
