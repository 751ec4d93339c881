/**
 * The memory layout that generated code shares with the engine. Every value is one 32-bit id, and equal
 * values have equal ids. An odd id is a small integer itself. An even id is the heap offset
 * of a header word, which the ids of the value's parts follow. The kernels read this file too.
 */

export const NULL = 0;
export const FALSE = 2;
export const TRUE = 4;
/** The id of no value. */
export const NONE = -2;

/** A header is `count << KIND_BITS | kind`. The kinds are listed in the order in which they sort. */
export const KIND_BITS = 3;
export const KIND_MASK = (1 << KIND_BITS) - 1;
/** Null, a Boolean or a string, numbered by the count; or a large integer. */
export const ATOM = 0;
/** A sequence or a tuple. The count is its length. */
export const ARRAY = 1;
/** The count is its size, and its elements are in the runtime's order. */
export const SET = 2;
/** The set of its keys, and then a value for each. The count is the number of these parts. */
export const MAP = 3;
/** The count numbers its set of field names. Its fields follow in the order of their names. */
export const RECORD = 4;
/** The header of an integer that is not small. Its parts are its high and its low half. */
export const LARGE = (-1 << KIND_BITS) | ATOM;
export const HALF_BITS = 26;

/** The first words of a thread's own memory. */
export enum Own {
  /** Where the next part of a value is pushed. */
  top,
  /** Set while other threads use the heap. */
  isShared,
  /** Where the next step goes, and the offset at which its action runs out of room. */
  step,
  stepLimit,
  /** The action that runs now, or ran last. */
  action,
  /** How many words of steps one action may write, and where the room for all of them ends. */
  actionWords,
  stepsEnd,
  /** Only keeps reads from being dropped. */
  prefetched,
  /** The memo caches follow. */
  memo = 16,
}
export const MEMO_WORDS = 1 << 21;

/** A step is these words, its key unless that is its state, and its state. */
export enum StepWord {
  action,
  target,
  /** The table's own: the key's hash, and then its slot. */
  mark,
  key,
}
