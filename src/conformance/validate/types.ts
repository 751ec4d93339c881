/** What the search behind `validate` takes and gives. */
import type { State } from "../../graph/instance.js";
import type { Trace, Violation } from "../../graph/trace.js";
import type { RunControl } from "../../support/control.js";
import type { NoVerdictError } from "../../support/errors.js";
import type { JsonObject } from "../../support/json-values.js";

/**
 * What a log says of one step. Its names must be the model's. It is plain JSON, with values written
 * as in a report: a value that is interned outside the search is never freed, so a reader must not
 * call `valueFromJson` on each line. The search names the line of a malformed value.
 */
export interface LogStep {
  /** Counts from 1. Several steps may come from one line. */
  readonly line: number;
  /** The line as it was written, for messages. */
  readonly text?: string;
  /** Without one, it may be any rule's step. */
  readonly rule?: string;
  readonly choices?: JsonObject;
  /** Some fields of the state after the step. */
  readonly state?: JsonObject;
}

/** The steps in batches of any size; each has a fixed cost. It is read once. */
export type Log = AsyncIterable<readonly LogStep[]> | Iterable<readonly LogStep[]>;

export interface ValidationOptions extends RunControl {
  /** Rules that may be taken any number of times before a line. */
  readonly hidden?: readonly string[];
}

/** The last steps of a run. Choices are not recorded; `TransitionSystem.steps` gives them. */
export interface RunTail {
  /** If `omitted` is not 0, the first entry gives only the state that the others start from. */
  readonly trace: Trace;
  /** For each entry of `trace`, the line that it explains; null if it is hidden or initial. */
  readonly lines: readonly (number | null)[];
  /** How many steps lead to the first entry. */
  readonly omitted: number;
}

/** The first step of a log that no run was found to explain. */
export interface Impasse {
  readonly step: LogStep;
  /** States that explain all before it, those after the fewest hidden steps first. At most 1,000. */
  readonly states: readonly State[];
  /** How many such states were found. */
  readonly stateCount: number;
  /** A run to one of `states`. */
  runTo(state: State): RunTail;
}

export type Verdict =
  /** Some run explains every step, and breaks no invariant. A log with no step is explained. */
  | { readonly kind: "explained"; readonly run: RunTail }
  | { readonly kind: "unexplained"; readonly impasse: Impasse }
  /** The run that explains the log breaks an invariant. `run` and `violation.trace` end there. */
  | {
      readonly kind: "violated";
      readonly violation: Violation;
      readonly run: RunTail;
      /** The line of that step, or the next line if the step is hidden or the state initial. */
      readonly line: number;
    }
  /** No verdict. `impasse` is where the search stood, if it was at work on a line. */
  | { readonly kind: "limit"; readonly error: NoVerdictError; readonly impasse: Impasse | null };

/** The result of `searchLog(system, log, options)`. A fault of the model or the log is thrown. */
export type Validation = Verdict & {
  /** How many of the log's steps some run explains. */
  readonly steps: number;
  /** How many pairs of a place in the log and a state were visited. */
  readonly states: number;
};
