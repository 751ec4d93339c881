/** Shared memory in which one thread asks for a batch, and any thread may answer. */
import { sharedWords } from "../arena.js";
import { type Batch, ENOUGH_STEPS, type Expander, MOST_SOURCES } from "../batch.js";

export const IDLE = 0;
export const POSTED = 1;
/** A worker thread has it. */
export const TAKEN = 2;
export const DONE = 3;
/** It has no batch, and the searching thread must make that itself. */
export const DECLINED = 4;
/** The searching thread has it. */
export const KEPT = 5;

/** Places in the array that all threads watch. Each job's status follows from STATUSES on. */
export const GENERATION = 0;
export const POSTINGS = 1;
export const STATUSES = 2;

const MOST_STEPS = 2 * ENOUGH_STEPS;
const [ASKED, SOURCES, FAILED_RULE] = [0, 1, 2];

export interface Job extends Omit<Batch, "sources" | "failedRule"> {
  readonly width: number;
  readonly keyWidth: number;
  /** Whether `keys` is an array of its own. */
  readonly viewed: boolean;
  readonly figures: Int32Array;
  /** The states to expand. */
  readonly input: Int32Array;
}

export function newJob(width: number, keyWidth: number, viewed: boolean): Job {
  const states = sharedWords(MOST_STEPS * width);
  return {
    width,
    keyWidth,
    viewed,
    figures: sharedWords(3),
    input: sharedWords(MOST_SOURCES * width),
    ends: sharedWords(MOST_SOURCES),
    rules: sharedWords(MOST_STEPS),
    places: sharedWords(MOST_STEPS),
    hashes: sharedWords(MOST_STEPS),
    states,
    keys: viewed ? sharedWords(MOST_STEPS * keyWidth) : states,
  };
}

export function ask(job: Job, from: Int32Array, at: number, count: number): void {
  job.input.set(from.subarray(at, at + count * job.width));
  job.figures[ASKED] = count;
}

/** Gives the job's next status. */
export function answer(job: Job, expander: Expander): typeof DONE | typeof DECLINED {
  const batch = expander.expand(job.input, 0, job.figures[ASKED]);
  const steps = batch.ends[batch.sources - 1];
  if (steps > MOST_STEPS) return DECLINED;
  job.figures[SOURCES] = batch.sources;
  job.figures[FAILED_RULE] = batch.failedRule;
  job.ends.set(batch.ends);
  for (const part of ["rules", "places", "hashes"] as const)
    job[part].set(batch[part].subarray(0, steps));
  job.states.set(batch.states.subarray(0, steps * job.width));
  if (job.viewed) job.keys.set(batch.keys.subarray(0, steps * job.keyWidth));
  return DONE;
}

export function batchOf({ figures, ends, rules, places, hashes, states, keys }: Job): Batch {
  const [sources, failedRule] = [figures[SOURCES], figures[FAILED_RULE]];
  return { sources, failedRule, ends, rules, places, hashes, states, keys };
}
