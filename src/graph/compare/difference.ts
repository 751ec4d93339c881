/** The input and result types of a comparison of two state graphs. */
import type { Trace } from "../trace.js";
import type { State } from "../instance.js";

export interface FieldDifference {
  readonly field: string;
  readonly explorer: unknown;
  readonly other: unknown;
}

/** Something that one graph has and the other lacks. */
export interface Difference {
  readonly kind: "initial-state" | "state" | "transition";
  /** Which side has it. */
  readonly onlyIn: "explorer" | "other";
  /** A shortest run, in the explorer, to the state that a transition leaves; else empty. */
  readonly path: Trace;
  /** The transition's rule; null for the other kinds. */
  readonly rule: string | null;
  readonly argument?: unknown;
  /** The state itself, or the transition's target. */
  readonly state: State;
  /** How `state` differs from the most similar candidate on the other side. */
  readonly fields: readonly FieldDifference[];
  /** The action by which the other side takes the same step, if it uses a different one. */
  readonly otherRule: string | null;
}

export interface Comparison {
  /** The explorer's counts. */
  readonly states: number;
  readonly transitions: number;
  /** The other side's counts. */
  readonly otherStates: number;
  readonly otherTransitions: number;
  /** The first few, nearest to an initial state first. Empty only if the graphs are equal. */
  readonly differences: readonly Difference[];
}

/**
 * Receives another tool's graph in any order, repeats allowed. A key is the tool's identifier for a
 * state; an edge may name a key before its state arrives.
 */
export interface GraphSink {
  state(key: bigint | number, state: State, initial: boolean): void;
  edge(from: bigint | number, rule: string, to: bigint | number, argument?: unknown): void;
}
