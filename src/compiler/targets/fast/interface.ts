/** What generated code takes from the engine, and what it gives back. */

/** A function of the state whose fields start at `from[at]`, in the order of the state's type. */
export type OfState<T> = (from: Int32Array, at: number) => T;

/** Lists the ids of some variables' values, for each choice of them. With no variables, there is one. */
export type Choices = () => number[][];

export interface CompiledProperty {
  /** The invariant, `unless`, `until`, or `goal` and `trigger`. They also take one of the `choices`. */
  readonly predicates: readonly ((from: Int32Array, at: number, ...ids: number[]) => boolean)[];
  readonly choices: Choices;
  /** For `everyStep` and `refines`: what an initial state must meet, and a step that changes the state. */
  readonly initially: OfState<boolean> | null;
  readonly step: ((from: Int32Array, at: number, to: Int32Array, toAt: number) => boolean) | null;
}

/** What the generated code returns. Each function throws where the model is partial. */
export interface CompiledInstance {
  readonly init: () => void;
  /** Runs each of the instance's actions. */
  readonly expand: OfState<void>;
  /** For each of the instance's rules, the choices of its argument. */
  readonly arguments: readonly Choices[];
  readonly properties: readonly CompiledProperty[];
  readonly inConstraint: OfState<boolean> | null;
  /** Writes `keyWidth` ids from `words[to]` on. It is null unless the instance is under a view. */
  readonly view: ((from: Int32Array, at: number, words: Int32Array, to: number) => void) | null;
  readonly keyWidth: number;
  /** Drops the results that the code remembers, for when their ids no longer hold. */
  readonly forget: () => void;
}

/** The names that the engine must supply. */
export const IMPORTS = ["heap", "out", "operations", "memo", "fail", "order"] as const;
