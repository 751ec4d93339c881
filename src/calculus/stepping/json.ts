/** The types of the JSON that `stdform step --json` prints. */
import type { ValueChange } from "../../graph/changes.js";
import type { JsonObject } from "../../support/json-values.js";
import type { LocationName } from "../syntax.js";

/** A configuration, written as its standard form if it has one. */
export interface ShownTerm {
  readonly environment: string;
  readonly processes: readonly string[];
  readonly hidden: readonly string[];
}

export interface CalculusSide {
  readonly before: ShownTerm;
  readonly action: string;
  readonly derivation: string;
  /** The leaves of the derivation, each with the process or location that it is about. */
  readonly axioms: readonly { readonly rule: string; readonly subject: string }[];
  /** The evaluation rules that apply after the step, leftmost first. */
  readonly evaluation: readonly string[];
  readonly after: ShownTerm;
}

export interface ShownStep {
  /** The step's name in a path, such as "SR1:2". */
  readonly name: string;
  /** Null if the calculus has no such step. */
  readonly calculus: CalculusSide | null;
  /** Null if the model has no such step. The rule is null for an initial state. */
  readonly model: { readonly rule: string | null; readonly changes: readonly ValueChange[] } | null;
  /** The state after the step. */
  readonly state: JsonObject;
}

export interface Offered {
  readonly name: string;
  readonly inModel: boolean;
  readonly inCalculus: boolean;
  /** The location that acts or crashes in the calculus's step. */
  readonly location: LocationName | null;
}

export interface ShownSteps {
  readonly format: "stdform-steps";
  readonly version: 1;
  /** Whether both sides take every step of the path. */
  readonly ok: boolean;
  readonly instance: string;
  readonly steps: readonly ShownStep[];
  /** The steps that can extend the path. */
  readonly next: readonly Offered[];
}
