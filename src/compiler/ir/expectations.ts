/**
 * The types of expectations: what the compiler infers, without running a model, about which
 * functions it consists of and what their free variables hold. The IR is a valid translation only
 * if the loaded model meets them all, which check-expectations.ts verifies.
 */
import type { FairUnit } from "../../properties/core.js";
import type { Span } from "../../support/source.js";
import type { Expr } from "./expr.js";
import type { ModelIR } from "./model.js";
import type { Type } from "./types.js";

/** What is expected at a path of property names. */
export interface Expectation {
  readonly path: readonly string[];
  readonly expected: Expected;
  /** The code whose translation depends on this expectation. */
  readonly at: Span;
}

export type Expected =
  | { readonly kind: "primitive"; readonly value: string | undefined }
  /** The keys of an object or the items of an array, in any order; none may also be undefined. */
  | { readonly kind: "names"; readonly names: readonly string[] }
  /** A list of fair rules and groups, in any order. */
  | { readonly kind: "units"; readonly units: readonly FairUnit[] }
  /** The value of `values.all[index]`. The front end's type says how JavaScript represents it. */
  | { readonly kind: "value"; readonly index: number; readonly type: Type }
  /** The same function object that the file declares under this name. */
  | { readonly kind: "declared"; readonly file: string; readonly name: string }
  /** One of the `closures`. */
  | { readonly kind: "closure"; readonly index: number }
  /** A `forAll`. The expectations apply to the property that it returns for an argument. */
  | {
      readonly kind: "forAll";
      readonly argument: number;
      readonly expectations: readonly Expectation[];
    }
  /** A model that this one refines. */
  | { readonly kind: "model"; readonly expectations: Expectations };

export interface ClosureExpectations {
  /** The source positions of the start of the function and of its parameter list. */
  readonly from: Span;
  readonly to: Span;
  /** Each path starts with the name of a captured variable. */
  readonly captured: readonly Expectation[];
}

export interface Expectations {
  /** The paths start at the result of `defineModel`. */
  readonly model: readonly Expectation[];
  /** Expectations by file. Each path starts with a top-level name of that file. */
  readonly files: ReadonlyMap<string, readonly Expectation[]>;
  readonly closures: readonly ClosureExpectations[];
  readonly values: Values;
}

/** The expressions that the expectations refer to. */
export interface Values {
  /** The list starts with a value for each parameter of `context`. */
  readonly all: readonly Expr[];
  /** A model with just the functions that `all` calls, and a parameter per `forAll` argument. */
  readonly context: ModelIR;
}

export type CompiledModel = ModelIR & { readonly expectations: Expectations };
