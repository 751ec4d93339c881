/**
 * The types through which a model's generated WebAssembly and the search in src/search/fast call
 * each other: the code's entry points, and the pool of its constants.
 */
import type { Type } from "../../ir/types.js";

/** Interns a model's constants in the engine, so that the code holds only numbers. */
export interface ConstantPool {
  /** The id of a value of the runtime. */
  idOf(value: unknown): number;
  /** The header of a record with these fields, which are sorted. */
  recordHeader(names: readonly string[]): number;
  /** A number by which the code can name this type to the engine. */
  typeNumber(type: Type): number;
}

/**
 * The index of an exported function. Each takes the heap offsets of two rows of ids, and throws
 * where the model does. A state is passed as the first row: its fields, in its type's order.
 */
export type EntryPoint = number;

/** Pushes NULL and the variables' ids for each assignment. No variables give one assignment. */
export interface Enumerator {
  readonly entry: EntryPoint;
  readonly variables: number;
}

export interface PropertyEntries {
  /** In the order of `predicatesOf`. The second row is one of the assignments from `choices`. */
  readonly predicates: readonly EntryPoint[];
  readonly choices: Enumerator;
  /** For a step invariant or refinement: tests of an initial state and a non-stuttering step. */
  readonly initially: EntryPoint | null;
  readonly step: EntryPoint | null;
}

export interface InstanceEntries {
  /** `init` and `expand` write step records. `expand` runs each of the instance's actions. */
  readonly init: EntryPoint;
  readonly expand: EntryPoint;
  /** For each of the instance's rules, the enumerator of its argument. */
  readonly arguments: readonly Enumerator[];
  readonly properties: readonly PropertyEntries[];
  readonly inConstraint: EntryPoint | null;
  /** A test of a non-stuttering step. */
  readonly inStepConstraint: EntryPoint | null;
  /** Writes the state's view into the second row. Null unless the instance uses a view. */
  readonly view: EntryPoint | null;
  /** The number of ids in a state, and in its key. States with equal keys count as the same. */
  readonly width: number;
  readonly keyWidth: number;
  /** Whether the key differs from the state, so that a step has room for both. */
  readonly isKeyed: boolean;
  /** The offset of the state within a step, and the size of a step in words. */
  readonly stateAt: number;
  readonly stepWords: number;
}

export interface Binary {
  /** A WebAssembly module. It imports the heap's memory, `thread`, and operations by name. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The number of words that its memo caches take. Zero marks an empty slot. */
  readonly memoWords: number;
}
