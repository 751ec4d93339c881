/** What translation validation needs of a compiled model, and the error for a mismatch. */
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import { NoVerdictError } from "../../support/errors.js";

export const THROWS = Symbol("throws");
/** The answer is unknown because of a limit of the machine, such as the depth of its stack. */
export const UNKNOWN = Symbol("unknown");

export type CompiledAnswer<T> = T | typeof THROWS | typeof UNKNOWN;

/** A compiled instance. All arguments and results are in the plain run's representation. */
export interface CompiledSystem {
  initialStates(): CompiledAnswer<readonly State[]>;
  /** For each of the plain run's actions, the states that it leads to. */
  successors(state: State): readonly CompiledAnswer<readonly State[]>[];
  inConstraint(state: State): CompiledAnswer<boolean>;
  /** Checks the step constraint on a non-stuttering step. */
  inStepConstraint(before: State, after: State): CompiledAnswer<boolean>;
  /** The predicate at this index of `predicatesOf(property)`, for given values of its `forAll`s. */
  holds(
    property: PropertyDef,
    part: number,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<boolean>;
  /** Checks a step invariant or a refinement on an initial state or a non-stuttering step. */
  allows(property: PropertyDef, before: State | null, after: State): CompiledAnswer<boolean>;
}

/** The compiled model behaves differently from the plain run. That is a bug in stdform. */
export class Mistranslation extends NoVerdictError {
  constructor(
    readonly about: string,
    /** Indented lines that show where, and what each side gives. */
    readonly detail: string,
    /** Whether the compiled model has no value where the plain run has one. */
    readonly isUndefined = false,
  ) {
    super(
      `the compiled model and the plain run disagree on ${about}; please report this\n${detail}`,
    );
  }
}
