import type { StateGraph } from "../../graph/graph.js";
import type { Trace } from "../../graph/trace.js";
import { reportedState, type System } from "../consensus/system.js";
import type { CalculusGraph } from "../graph.js";

export type ClaimName =
  "soundness" | "completeness" | "inverse" | "congruence" | "confluence" | "bisimilarity";

/** One statement of the paper, decided on one instance. */
export interface Claim {
  readonly name: ClaimName;
  readonly holds: boolean;
  /** One line for a person: what was covered, or the witness. */
  readonly detail: string;
  /** If it fails, a shortest run that ends in the witness. */
  readonly trace: Trace | null;
}

/** The two explored graphs. */
export interface Worlds {
  readonly system: System;
  readonly calculus: CalculusGraph;
  readonly model: StateGraph;
}

export function upheld(name: ClaimName, detail: string): Claim {
  return { name, holds: true, detail, trace: null };
}

export function refuted(name: ClaimName, detail: string, trace: Trace): Claim {
  return { name, holds: false, detail, trace };
}

/** A run of the calculus in the model's terms. Its first edge, by TI, gives the initial state. */
export function calculusTrace({ system, calculus }: Worlds, edges: readonly number[]): Trace {
  return edges.map((edge, place) => ({
    rule: place === 0 ? null : calculus.edgeName(edge),
    state: reportedState(system, calculus.configuration(calculus.edgeTarget(edge))),
  }));
}

/** "after SR1, SR7", or "at the start". */
export function whereIn(trace: Trace): string {
  const rules = trace.slice(1).map(({ rule }) => rule);
  return rules.length === 0 ? "at the start" : `after ${rules.join(", ")}`;
}
