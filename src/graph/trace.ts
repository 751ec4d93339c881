/** The types of a search's results: steps, traces, counterexamples and each property's outcome. */
import type { Action, Choices } from "./action.js";
import { equal } from "../runtime/index.js";
import type { Span } from "../support/source.js";
import type { CaseId, State } from "./instance.js";

export interface TraceStep {
  /** The rule that led here; null for the initial state. */
  readonly rule: string | null;
  readonly argument?: unknown;
  readonly state: State;
}

/** A transition from some state. Several steps may give the same one. */
export interface Successor extends Action {
  readonly state: State;
}

/** One `yield` of a rule. */
export interface StepWithChoices extends Successor {
  readonly choices: Choices;
}

export type Trace = readonly TraceStep[];

/** A run to a state that a `sometimes` asks for. */
export interface WitnessRun {
  readonly property: string;
  /** The values that each `forAll` has here. */
  readonly arguments?: readonly unknown[];
  readonly trace: Trace;
}

export const isCaseOf = (run: WitnessRun, one: CaseId): boolean =>
  run.property === one.name && equal(run.arguments ?? [], one.arguments);

/** A run that breaks a property. For a `sometimes` that no run reaches, the trace is empty. */
export interface Violation extends WitnessRun {
  /**
   * For an endless run: after the last step, `rule` leads back to `trace[to]`. If `rule` is null,
   * the run stays in its last state for ever.
   */
  readonly loop: {
    readonly to: number;
    readonly rule: string | null;
    readonly argument?: unknown;
  } | null;
  /** For a refinement, the last step as the other model sees it. */
  readonly mapped?: {
    readonly model: string;
    readonly before: State | null;
    readonly after: State;
  };
}

/** A property that the constraint leaves open. The last step of the trace is one that it cuts. */
export interface Undecided {
  readonly property: string;
  readonly trace: Trace;
}

/** Caveats on the properties that a finished search did not refute. A list that would be empty is absent. */
export interface Reservations {
  readonly undecided?: readonly Undecided[];
  /** These are claimed `withinConstraint`, and the constraint cuts runs that have not yet reached their goal. */
  readonly cutShort?: readonly string[];
  /** These hold because their trigger is never true. */
  readonly untriggered?: readonly string[];
  /** These hold because they are a `forAll` over nothing. */
  readonly vacuous?: readonly string[];
}

/** What a search says of the properties. A list that would be empty is absent. */
export interface Outcomes extends Reservations {
  /** The first that was found. */
  readonly violation: Violation | null;
  /** One for each property that is broken. */
  readonly violations?: readonly Violation[];
  readonly witnesses?: readonly WitnessRun[];
  /** Present if the search went on after a violation and decided the other properties. */
  readonly exhausted?: true;
  /** The error that ended the search before that, unless it was told to stop. */
  readonly obstacle?: Error;
}

/** The symmetries that were found in a model. */
export interface Symmetry {
  /** The values of each set may be permuted in any way. `name` says where the state has them. */
  readonly interchangeable: readonly {
    readonly name: string;
    readonly values: readonly unknown[];
  }[];
  /** Other values that are not interchangeable, or not all of them, and the line that tells them apart. */
  readonly broken: readonly {
    readonly name: string;
    readonly cause: string;
    readonly span: Span;
  }[];
}

/** What a search finds. If it stopped after a violation, the counts are those so far. */
export interface SearchResult extends Outcomes {
  readonly states: number;
  /** Distinct (state, rule and argument, state). */
  readonly transitions: number;
  /** The number of levels; the initial states are level 1. */
  readonly depth: number;
  /** Each rule's transitions. */
  readonly rules: Readonly<Record<string, number>>;
  /** Whether the model's constraint dropped a state, so that the result holds only within it. */
  readonly constrained: boolean;
  readonly symmetry?: Symmetry;
  /** Present if fingerprints were asked for: the chance that two states had the same one. */
  readonly chanceOfMiss?: number;
}
