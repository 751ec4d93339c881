/** A worker thread: it answers jobs until its generation is over. */
import { workerData } from "node:worker_threads";
import { Expander } from "../batch.js";
import { Heap, type SharedHeap } from "../heap.js";
import { type Generated, link } from "../link.js";
import { answer, DECLINED, GENERATION, type Job, POSTED, POSTINGS } from "./job.js";
import { STATUSES, TAKEN } from "./job.js";

export interface Assignment {
  readonly generated: Generated;
  readonly heap: SharedHeap;
  readonly jobs: readonly Job[];
  readonly board: Int32Array;
  readonly generation: number;
}

const { generated, heap: shared, jobs, board, generation } = workerData as Assignment;
const heap = new Heap(shared);
heap.beforeGrowth = () => {
  throw new Error("only the searching thread makes the heap grow");
};
const expander = new Expander(link(generated, heap));
const isWanted = (): boolean => Atomics.load(board, GENERATION) === generation;

/** Whatever goes wrong here, the searching thread meets it again when it makes the batch itself. */
function outcome(job: Job): number {
  try {
    return answer(job, expander);
  } catch {
    return DECLINED;
  }
}

/** Jobs are posted in a ring, so the oldest is the one that is next to be posted again. */
function takeOldest(postings: number): number {
  for (let age = 0; age < jobs.length; age++) {
    const number = (postings + age) % jobs.length;
    if (Atomics.compareExchange(board, STATUSES + number, POSTED, TAKEN) === POSTED) return number;
  }
  return -1;
}

for (;;) {
  const postings = Atomics.load(board, POSTINGS);
  if (!isWanted()) break;
  const number = takeOldest(postings);
  if (number < 0) Atomics.wait(board, POSTINGS, postings);
  else {
    // Asked again now that the job is taken: the heap grows only while no job is.
    Atomics.store(board, STATUSES + number, isWanted() ? outcome(jobs[number]) : POSTED);
    Atomics.notify(board, STATUSES + number);
  }
}
