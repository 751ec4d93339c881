/** The interface between generated code and the fast engine. */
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
 * The number of an exported function. Each takes the heap offsets of two rows of ids, and throws where
 * the model is partial. A state is the row of its fields, in the order of its type, and comes first.
 */
export type EntryPoint = number;

/** Pushes NULL and the ids of some variables' values, for each choice of them. With no variables, there is one. */
export interface Enumerator {
  readonly entry: EntryPoint;
  readonly variables: number;
}

export interface PropertyEntries {
  /** In the order of `predicatesOf`. They also take one of the `choices`. */
  readonly predicates: readonly EntryPoint[];
  readonly choices: Enumerator;
  /** For a step invariant or a refinement: what an initial state must meet, and a step that changes the state. */
  readonly initially: EntryPoint | null;
  readonly step: EntryPoint | null;
}

export interface InstanceEntries {
  /** These two write steps. `expand` runs each of the instance's actions. */
  readonly init: EntryPoint;
  readonly expand: EntryPoint;
  /** For each of the instance's rules, the choices of its argument. */
  readonly arguments: readonly Enumerator[];
  readonly properties: readonly PropertyEntries[];
  readonly inConstraint: EntryPoint | null;
  /** Writes the second row. It is null unless the instance is under a view. */
  readonly view: EntryPoint | null;
  /** The number of ids in a state, and in its key: what decides whether two states are the same. */
  readonly width: number;
  readonly keyWidth: number;
  /** Whether the key differs from the state, so that a step has room for both. */
  readonly isKeyed: boolean;
  /** The offset of the state within a step, and the size of a step in words. */
  readonly stateAt: number;
  readonly stepWords: number;
}

export interface Binary {
  /** A module of WebAssembly. It imports the heap's memory, `thread`, and operations by their names. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The number of words that its memo caches take. Zero marks an empty slot. */
  readonly memoWords: number;
}
