/**
 * Has worker threads make the batches that the search will need next. The search still takes them
 * in order, so its result does not depend on the number of threads or on their timing.
 */
import { Worker } from "node:worker_threads";
import { sharedWords } from "../arena.js";
import type { Batch, Expander } from "../batch.js";
import type { Program } from "../program.js";
import type { Rows } from "../rows.js";
import { answer, ask, batchOf, DECLINED, DONE, GENERATION, IDLE, type Job } from "./job.js";
import { KEPT, newJob, POSTED, POSTINGS, STATUSES, TAKEN } from "./job.js";
import type { Assignment } from "./worker.js";

const JOBS_PER_THREAD = 8;

export class Pool {
  private readonly jobs: readonly Job[];
  private readonly board: Int32Array;
  /** For each job, the first state that it asks for. */
  private readonly firsts: number[] = [];
  private workers: Worker[] = [];
  /** Jobs from `oldest` up to `newest` are posted, each at its number modulo the number of jobs. */
  private oldest = 0;
  private newest = 0;
  /** The first state that no job asks for. */
  private unasked = 0;

  constructor(
    private readonly program: Program,
    private readonly expander: Expander,
    private readonly threads: number,
  ) {
    const { heap, out, run } = program;
    const length = JOBS_PER_THREAD * threads;
    this.jobs = Array.from({ length }, () => newJob(out.width, run.keyWidth, run.view !== null));
    this.board = sharedWords(STATUSES + length);
    heap.beforeGrowth = () => {
      this.dismiss();
      for (let number = 0; number < length; number++)
        while (Atomics.wait(this.board, STATUSES + number, TAKEN) !== "not-equal");
    };
  }

  /** A batch from state `head` on, of about `size` states. It is good until the next call. */
  next(states: Rows, head: number, size: number): Batch {
    if (this.workers.length === 0) this.hire();
    this.unasked = Math.max(this.unasked, head);
    this.post(states, size);
    const number = this.oldest % this.jobs.length;
    const first = this.oldest < this.newest ? this.firsts[number] : states.size;
    // What a job left undone, and a frontier too small to share, is done here.
    if (head < first) return this.ownBatch(states, head, Math.min(size, first - head));
    const status = this.finish(number);
    Atomics.store(this.board, STATUSES + number, IDLE);
    this.oldest++;
    return status === DONE ? batchOf(this.jobs[number]) : this.ownBatch(states, head, 1);
  }

  /** Ends the worker threads at once, whatever they are doing. */
  async close(): Promise<void> {
    const { workers } = this;
    this.dismiss();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  /** Each worker ends after its present job. `next` starts others, on the heap as it then is. */
  private dismiss(): void {
    this.workers = [];
    Atomics.add(this.board, GENERATION, 1);
    Atomics.add(this.board, POSTINGS, this.jobs.length);
    Atomics.notify(this.board, POSTINGS);
  }

  private hire(): void {
    const { jobs, board, program } = this;
    const generation = Atomics.load(board, GENERATION);
    const heap = program.heap.shared();
    const workerData: Assignment = { generated: program.generated, heap, jobs, board, generation };
    while (this.workers.length < this.threads - 1) {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData });
      // A worker that cannot start takes no job, and the search only goes on more slowly.
      worker.on("error", () => {}).unref();
      this.workers.push(worker);
    }
  }

  private post(states: Rows, size: number): void {
    const { jobs, board } = this;
    while (this.newest - this.oldest < jobs.length && this.unasked + size <= states.size) {
      const number = this.newest++ % jobs.length;
      const first = (this.firsts[number] = this.unasked);
      const count = Math.min(size, states.adjacent(first));
      ask(jobs[number], states.page(first), states.start(first), count);
      this.unasked += count;
      Atomics.store(board, STATUSES + number, POSTED);
      Atomics.add(board, POSTINGS, 1);
      Atomics.notify(board, POSTINGS, 1);
    }
  }

  /** Answers other jobs rather than wait for this one. */
  private finish(number: number): number {
    const { jobs, board } = this;
    for (let other = this.oldest; ;) {
      const status = Atomics.load(board, STATUSES + number);
      if (status === DONE || status === DECLINED) return status;
      if (status === POSTED) other = this.oldest;
      if (other === this.newest) Atomics.wait(board, STATUSES + number, TAKEN);
      else {
        const place = other++ % jobs.length;
        if (Atomics.compareExchange(board, STATUSES + place, POSTED, KEPT) === POSTED)
          Atomics.store(board, STATUSES + place, answer(jobs[place], this.expander));
      }
    }
  }

  private ownBatch(states: Rows, first: number, size: number): Batch {
    const count = Math.min(size, states.adjacent(first));
    return this.expander.expand(states.page(first), states.start(first), count);
  }
}
