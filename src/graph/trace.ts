/** The types of a search's results: steps, traces, counterexamples and each property's outcome. */
import type { Action, Choices } from "./action.js";
import { areAlike } from "../runtime/intern.js";
import type { Span } from "../support/source.js";
import type { CaseId, State } from "./instance.js";

export interface TraceStep {
  /** The rule that led here; null for the initial state. */
  readonly rule: string | null;
  readonly argument?: unknown;
  readonly state: State;
}

/** A transition from some state. Several `yield`s may give the same transition. */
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
  /** The value of each `forAll` around the property. */
  readonly arguments?: readonly unknown[];
  readonly trace: Trace;
}

export const isCaseOf = (run: WitnessRun, one: CaseId): boolean =>
  run.property === one.name && areAlike(run.arguments ?? [], one.arguments);

/** An abstract rule or group to which the image of a run is not fair. */
export interface Neglect {
  readonly model: string;
  readonly rules: readonly string[];
  readonly argument?: unknown;
  readonly strong: boolean;
}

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
  /** For a refinement, the last step mapped to the abstract model. */
  readonly mapped?: {
    readonly model: string;
    readonly before: State | null;
    readonly after: State;
  };
  /** For a refinement that an endless run breaks. */
  readonly neglected?: Neglect;
}

/** A property that the constraint leaves undecided. The trace's last step leaves the constraint. */
export interface Undecided {
  readonly property: string;
  readonly trace: Trace;
}

/** What a fair rule does in a state where no fair step is sure to lower the rank. */
export type UnitEffect = "disabled" | "keeps" | "lowers";

export interface RankFaultDetails {
  /**
   * The last step makes the rank `higher`, lowers an entry that is `negative`, or leaves it the
   * `same` where it must fall. Or in the last state: the rank is `stalled`, as nothing fair is sure
   * to lower it; `pending` is false; or the rank or `pending` is `invalid`, for this `reason`.
   */
  readonly kind: "higher" | "negative" | "same" | "stalled" | "pending" | "invalid";
  /** The rank before the last step, if that step is at fault. */
  readonly before?: readonly number[];
  /** The rank in the last state. */
  readonly after?: readonly number[];
  readonly reason?: string;
  /** For `stalled`: each fair rule or group. Other steps can get in the way of one that `lowers`. */
  readonly fair?: readonly { readonly name: string; readonly effect: UnitEffect }[];
}

/** A run that shows a rank to be wrong. It does not show that the property is. */
export type RankFault = RankFaultDetails & Omit<WitnessRun, "property">;

export interface RankCheck<Fault = RankFault> {
  readonly property: string;
  /** `sampled`: no step of the random runs is at fault. */
  readonly status: "accepted" | "faulty" | "sampled" | "unchecked";
  readonly fault?: Fault;
  /** The other properties on which an accepted rank relies. */
  readonly buildsOn?: readonly string[];
  /** Why it is unchecked. */
  readonly reason?: string;
}

/** Caveats on the properties that a finished search did not refute. Empty lists are omitted. */
export interface Reservations {
  readonly undecided?: readonly Undecided[];
  /** Properties claimed `withinConstraint`, for which some run is cut with its goal pending. */
  readonly cutShort?: readonly string[];
  /** These hold because their trigger is never true. */
  readonly untriggered?: readonly string[];
  /** These hold because they are a `forAll` over an empty domain. */
  readonly vacuous?: readonly string[];
}

/** A search's verdicts on the properties. Empty lists are omitted. */
export interface Outcomes extends Reservations {
  /** The first violation that was found. */
  readonly violation: Violation | null;
  /** One for each property that is broken. */
  readonly violations?: readonly Violation[];
  readonly witnesses?: readonly WitnessRun[];
  /** One for each property that has a rank and is not violated. */
  readonly ranks?: readonly RankCheck[];
  /** Present if the search went on after a violation and decided the other properties. */
  readonly exhausted?: true;
  /** The error or limit that ended the search after a violation, if any. */
  readonly obstacle?: Error;
}

/** The symmetries that were found in a model. */
export interface Symmetry {
  /** The values of each set may be permuted in any way. `name` says where the state has them. */
  readonly interchangeable: readonly {
    readonly name: string;
    readonly values: readonly unknown[];
  }[];
  /** Values that are not all interchangeable, and the line that breaks their symmetry. */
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
  /** The number of breadth-first levels; the initial states are level 1. */
  readonly depth: number;
  /** The number of transitions of each rule. */
  readonly rules: Readonly<Record<string, number>>;
  /** Whether the model's constraint dropped a state, so that the result holds only within it. */
  readonly constrained: boolean;
  readonly symmetry?: Symmetry;
  /** Under --fingerprints, the probability that two states had the same fingerprint. */
  readonly chanceOfMiss?: number;
}
