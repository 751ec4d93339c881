/**
 * The front end runs nothing: it works out from the source which functions a model is made of, and
 * what their free variables hold. These expectations say what it found. The IR is a translation of the
 * model only if all of them are true of the real load.
 */
import type { Span } from "../../support/source.js";
import type { Expr } from "./expr.js";
import type { ModelIR } from "./model.js";
import type { Type } from "./types.js";

/** Says what is at the end of a path of property names. */
export interface Expectation {
  readonly path: readonly string[];
  readonly expected: Expected;
  /** The code that rests on it. */
  readonly at: Span;
}

export type Expected =
  | { readonly kind: "primitive"; readonly value: string | undefined }
  /** The keys of an object or the items of an array, in any order; none may also be undefined. */
  | { readonly kind: "names"; readonly names: readonly string[] }
  /** Of one of the `values`. The type is the front end's, which tells how JavaScript holds it. */
  | { readonly kind: "value"; readonly index: number; readonly type: Type }
  /** The very function that a file declares under this name. */
  | { readonly kind: "declared"; readonly file: string; readonly name: string }
  /** One of the `closures`. */
  | { readonly kind: "closure"; readonly index: number }
  /** A `forAll`: the expectations are of the property that it gives for an argument. */
  | {
      readonly kind: "forAll";
      readonly argument: number;
      readonly expectations: readonly Expectation[];
    }
  /** A model that this one refines. */
  | { readonly kind: "model"; readonly expectations: Expectations };

export interface ClosureExpectations {
  /** Where the function starts, and where its parameters do. */
  readonly from: Span;
  readonly to: Span;
  /** Each path starts with the name of a captured variable. */
  readonly captured: readonly Expectation[];
}

export interface Expectations {
  /** The paths start at what `defineModel` gave. */
  readonly model: readonly Expectation[];
  /** For each file; the paths start with a name that it declares at its top. */
  readonly files: ReadonlyMap<string, readonly Expectation[]>;
  readonly closures: readonly ClosureExpectations[];
  readonly values: Values;
}

/** The expressions that expectations speak of. */
export interface Values {
  /** The first of them are some value for each parameter of `context`. */
  readonly all: readonly Expr[];
  /** It has only the functions that they call, and a parameter for the argument of each `forAll`. */
  readonly context: ModelIR;
}

export type CompiledModel = ModelIR & { readonly expectations: Expectations };
