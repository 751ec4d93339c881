/** Starts and ends the worker threads. They can start before there is any code for them to run. */
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { MOST_THREADS } from "../tuning.js";

/** Compiled code allocates few objects, so a small young generation is enough. */
const resourceLimits = { maxYoungGenerationSizeMb: 3 };

export class Threads {
  readonly started: Worker[] = [];
  readonly count: number;

  /** `threads` includes the main thread. */
  constructor(threads = availableParallelism()) {
    this.count = Math.min(threads, MOST_THREADS) - 1;
  }

  start(): void {
    while (this.started.length < this.count) {
      const worker = new Worker(new URL("./thread.js", import.meta.url), { resourceLimits });
      // A thread that cannot start takes no block, and the search is only slower.
      worker.on("error", () => {}).unref();
      this.started.push(worker);
    }
  }

  /** Terminates the threads immediately. */
  async close(): Promise<void> {
    await Promise.all(this.started.splice(0).map((worker) => worker.terminate()));
  }
}
