/** The interface that translation validation needs of a compiled model, and the error for a mismatch. */
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import { NoVerdictError } from "../../support/errors.js";

export const THROWS = Symbol("throws");
/** A limit of the machine, such as the depth of its stack, kept the answer from being known. */
export const UNKNOWN = Symbol("unknown");

export type CompiledAnswer<T> = T | typeof THROWS | typeof UNKNOWN;

/** One instance. Every value that goes in or comes out has the shape that the plain run gives it. */
export interface CompiledSystem {
  initialStates(): CompiledAnswer<readonly State[]>;
  /** For each of the plain run's actions, the states that it leads to. */
  successors(state: State): readonly CompiledAnswer<readonly State[]>[];
  inConstraint(state: State): CompiledAnswer<boolean>;
  /** The predicate at this index of `predicatesOf(property)`, for given values of its `forAll`s. */
  holds(
    property: PropertyDef,
    part: number,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<boolean>;
  /** For a step invariant or a refinement: an initial state, or a step that changes the state. */
  allows(property: PropertyDef, before: State | null, after: State): CompiledAnswer<boolean>;
}

/** The compiled model is not the one that Node runs. That is a fault in stdform. */
export class Mistranslation extends NoVerdictError {
  constructor(
    readonly about: string,
    /** Indented lines that show where, and what each side gives. */
    readonly detail: string,
  ) {
    super(
      `the compiled model and the plain run disagree on ${about}; please report this\n${detail}`,
    );
  }
}
