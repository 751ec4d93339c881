import type { State } from "./instance.js";

export interface TraceStep {
  /** The rule that led here; null for the initial state. */
  readonly rule: string | null;
  readonly state: State;
}

export interface Successor {
  readonly rule: string;
  readonly state: State;
}

export type Trace = readonly TraceStep[];

/** A run that breaks a property. */
export interface Violation {
  readonly property: string;
  readonly trace: Trace;
  /**
   * For an endless run: after the last step, `rule` leads back to `trace[to]`. If `rule` is null,
   * the run stays in its last state for ever.
   */
  readonly loop: { readonly to: number; readonly rule: string | null } | null;
}

/** A property that the constraint leaves open. The last step of the trace is one that it cuts. */
export interface Undecided {
  readonly property: string;
  readonly trace: Trace;
}

/** Where a finished search shows less than "it holds". A list that would be empty is absent. */
export interface Reservations {
  readonly undecided?: readonly Undecided[];
  /** These hold within the constraint, which cuts some runs before they reach the goal. */
  readonly cutShort?: readonly string[];
  /** These hold because their trigger is never true. */
  readonly untriggered?: readonly string[];
}

/** What a search finds. After a violation, the counts are those so far. */
export interface SearchResult extends Reservations {
  readonly states: number;
  /** Distinct (state, rule, state). */
  readonly transitions: number;
  /** The number of levels; the initial states are level 1. */
  readonly depth: number;
  /** Each rule's transitions. */
  readonly rules: Readonly<Record<string, number>>;
  readonly violation: Violation | null;
  /** Whether the model's constraint dropped a state, so that the result holds only within it. */
  readonly constrained: boolean;
}
