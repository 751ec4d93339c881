/**
 * The memory layout that generated code shares with the engine. Every value is one 32-bit id, and
 * equal values have equal ids. An odd id is a tagged small integer. An even id is the heap offset
 * of a header word, followed by the ids of the value's parts. The kernels read this file too.
 */

export const NULL = 0;
export const FALSE = 2;
export const TRUE = 4;
/** A sentinel that is not the id of any value. */
export const NONE = -2;

/** A header is `count << KIND_BITS | kind`. ATOM to RECORD are in their sort order. */
export const KIND_BITS = 3;
export const KIND_MASK = (1 << KIND_BITS) - 1;
/** Null, a Boolean or a string that is not spelt out, numbered by the count; or a large integer. */
export const ATOM = 0;
/** A sequence or a tuple. The count is its length. */
export const ARRAY = 1;
/** A set. The count is its size, and its elements are in the runtime's order. */
export const SET = 2;
/** A map: the set of its keys, and then a value for each. The count is the number of parts. */
export const MAP = 3;
/** A record. The count identifies its set of field names. The fields follow, sorted by name. */
export const RECORD = 4;
/**
 * A string, in a heap that spells strings out: its code units, as small integers. It sorts after
 * the atoms and before the arrays.
 */
export const TEXT = 7;
/** The most code units in a string that a model builds. */
export const MOST_TEXT_UNITS = 10_000;
/** The header of an integer that is not small. Its parts are its high and its low half. */
export const LARGE = (-1 << KIND_BITS) | ATOM;
export const HALF_BITS = 26;

/** The first words of a thread's own memory. */
export enum Own {
  /** The top of the stack on which the parts of a new value are pushed. */
  top,
  /** Set while other threads use the heap. */
  isShared,
  /** The offset of the next step record, and the limit of the current action's records. */
  step,
  stepLimit,
  /** The action that runs now, or ran last. */
  action,
  /** The most words of step records that one action may write, and the end of the step buffer. */
  actionWords,
  stepsEnd,
  /** Receives prefetched words, only so that the reads are not optimised away. */
  prefetched,
  /** The memo caches follow. */
  memo = 16,
}
export const MEMO_WORDS = 1 << 21;

/** The layout of a step record: these words, the key (unless it is the state), and the state. */
export enum StepWord {
  action,
  target,
  /** Used by the table of visited states: first the key's hash, and later its slot. */
  mark,
  key,
}
