/** Sizes that bear on speed alone. */

/** A thread must start, and have its code optimised. It is called when this many states wait. */
export const SHARED_FRONTIER = 50_000;

/** One thread numbers all states, and cannot keep more than these busy. */
export const MOST_THREADS = 6;

/** The least that a heap has once it is shared, since worker threads start anew when it grows. */
export const SHARED_WORDS = 1 << 24;
export const SHARED_SLOT_WORDS = 1 << 19;
