/**
 * How compiled code and the engine agree to hold values. Every value is one 32-bit id, and equal
 * values have equal ids. An odd id is a small integer itself. An even id is the place in the heap
 * of a header word, which the ids of the value's parts follow.
 */
import type { Type } from "../../ir/types.js";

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

/** Puts what a model spells out into the engine, so that the code holds only numbers. */
export interface Constants {
  /** The id of a value of the runtime. */
  idOf(value: unknown): number;
  /** The header of a record with these fields, which are sorted. */
  recordHeader(names: readonly string[]): number;
  /** A number by which the code can name this type to the engine. */
  typeNumber(type: Type): number;
}
