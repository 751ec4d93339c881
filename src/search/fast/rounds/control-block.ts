/**
 * Where the threads of a round meet. Each takes blocks of waiting states in turn, and notes in a region of
 * the table's memory the states that the table lacks (claims), and the edges.
 */
import { sharedWords } from "../../../support/shared-words.js";
import type { TablePlan } from "../table-plan.js";
import type { Watch } from "./property-check.js";

/** Places in `signals`. Those that threads write are a cache line apart. */
export const SIGNAL = {
  /** Goes up as a round opens and as it closes, so it is odd while one is open. */
  phase: 0,
  /** One more than a place in TASKS, if the threads do that instead of a round. */
  task: 1,
  /** The number of the round's first state, its place among the sources, and how many follow; or a task's parts. */
  head: 2,
  start: 3,
  count: 4,
  /** The most claims that a thread may make. */
  quota: 5,
  /** Set by a thread that has met what only the stepper may deal with. */
  isAborted: 6,
  /** Set by a thread that has noted enough, so that the others do not go on without it. */
  isLong: 7,
  /** Rounds use the sides of the table's memory in turn. Blocks are numbered on from one round to the next. */
  side: 8,
  firstBlock: 9,
  blockStates: 10,
  busy: 16,
  nextBlock: 32,
  sum: 33,
} as const;

/** The functions of the table's kernel that do one part of some work. */
export const TASKS = ["growPart", "markTerminating"] as const;

export interface ControlBlock {
  readonly signals: Int32Array;
  readonly table: TablePlan;
}

export const newControlBlock = (table: TablePlan): ControlBlock => ({
  signals: sharedWords(48),
  table,
});

/** What a round works on. Its parts are replaced only between rounds. */
export interface RoundInput {
  readonly sources: Int32Array;
  /** How often the heap has dropped its values. */
  readonly collections: number;
  readonly watch: Watch;
}
