/** Shares out the memory that a search may use. */
import { availableMemory } from "../../support/memory.js";
import { mostHeapBytes } from "./heap-plan.js";

/** What a thread needs for its own code, remembered results and notes. */
const THREAD_BYTES = 48 << 20;
/** The tables get at least this share, however much the program itself takes. */
const LEAST_SHARE = 1 / 8;

/** With no more than this in a share, its largest array can still grow in place. */
const MOST_BYTES = 5 * 2 ** 30;

/** In bytes. */
export interface Budget {
  readonly heap: number;
  /** For the states and edges in memory, and for sorting them when they go to disk. */
  readonly table: number;
  readonly dictionary: number;
  /** For deciding the properties of runs, once a search on disk is over. */
  readonly graph: number;
}

export function budgetOf(threads: number, memory = availableMemory() / 2): Budget {
  const own = process.memoryUsage.rss() + threads * THREAD_BYTES;
  const total = Math.max(memory - own, LEAST_SHARE * memory);
  return {
    heap: Math.min(0.25 * total, mostHeapBytes()),
    table: Math.min(0.5 * total, MOST_BYTES),
    dictionary: Math.min(0.2 * total, MOST_BYTES),
    graph: 0.5 * total,
  };
}
