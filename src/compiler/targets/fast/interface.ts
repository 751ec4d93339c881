/** What generated code takes from the engine, and what it gives back. */

/** A function of the state whose fields start at `from[at]`, in the order of the state's type. */
export type OfState<T> = (from: Int32Array, at: number) => T;

/** What the generated code returns. Each function throws where the model is partial. */
export interface CompiledInstance {
  readonly init: () => void;
  /** Runs each of the instance's rules. */
  readonly expand: OfState<void>;
  /** The number of the first of the instance's properties that is a false invariant, or -1. */
  readonly brokenInvariant: OfState<number>;
  /** For each of the instance's properties, its `unless`, `until`, or `goal` and `trigger`. */
  readonly predicates: readonly (readonly OfState<boolean>[])[];
  readonly inConstraint: OfState<boolean> | null;
  /** Writes `keyWidth` ids from `words[to]` on. It is null unless the instance is under a view. */
  readonly view: ((from: Int32Array, at: number, words: Int32Array, to: number) => void) | null;
  readonly keyWidth: number;
}

/** The names that the engine must supply. */
export const IMPORTS = ["heap", "out", "operations", "memo", "fail"] as const;
