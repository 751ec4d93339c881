/** Sizes that bear on speed and memory alone. */

/** A thread must start, and have its code optimised. It is called once this many states wait. */
export const SHARED_FRONTIER = 1_000;

/** One thread gives the new states their numbers, and cannot keep more than these busy. */
export const MOST_THREADS = 16;

/** The least index that a heap has once it is shared, since it grows only between rounds. */
export const SHARED_SLOT_WORDS = 1 << 18;

/** A heap of this size is first cleared of the values that no state needs. */
export const FIRST_GC_BYTES = 1 << 27;
