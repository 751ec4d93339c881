/** Sizes that affect only speed and memory. Tests lower them to cover each path on small models. */

/** Threads take time to start, so they join once the frontier has this many states. */
export const SHARED_FRONTIER = 1_000;

/** One thread numbers the new states, and cannot keep up with more threads than this. */
export const MOST_THREADS = 16;

/** The least size of a shared heap's hash index, which can grow only between rounds. */
export const SHARED_SLOT_WORDS = 1 << 18;

/** The size of the heap at its first garbage collection. */
export const FIRST_GC_BYTES = 1 << 27;
