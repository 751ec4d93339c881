/** The worker pool: one worker on the main thread, and more threads once the frontier is wide. */
import type { Program } from "../program.js";
import { Worker } from "./worker.js";
import { TASKS, type RoundInput, type ControlBlock, SIGNAL } from "./control-block.js";
import type { ThreadSetup } from "./thread.js";
import type { Threads } from "./threads.js";

export class Pool {
  size = 1;
  private readonly worker: Worker;

  constructor(
    private readonly program: Program,
    private readonly control: ControlBlock,
    private readonly threads: Threads,
    private input: RoundInput,
  ) {
    this.worker = new Worker(program, control, 0, input);
  }

  assignThreads(): void {
    const { control, input, threads } = this;
    const { generated } = this.program;
    const { plan, tables } = this.program.heap;
    threads.start();
    for (; this.size <= threads.count; this.size++) {
      const heap = { plan, thread: this.size, ...tables };
      const setup: ThreadSetup = { generated, heap, control, input };
      threads.started[this.size - 1].postMessage(setup);
    }
  }

  adopt(input: RoundInput): void {
    const parts = Object.keys(input) as (keyof RoundInput)[];
    if (parts.every((part) => input[part] === this.input[part])) return;
    this.worker.adopt((this.input = input));
    for (const worker of this.threads.started.slice(0, this.size - 1)) worker.postMessage(input);
  }

  /** Runs a round until every block taken is done. The main thread calls `first`, then joins. */
  work(first?: () => void): void {
    const { signals } = this.control;
    const { heap } = this.program;
    heap.share(this.size > 1);
    signals[SIGNAL.nextBlock] = 0;
    Atomics.add(signals, SIGNAL.phase, 1);
    Atomics.notify(signals, SIGNAL.phase);
    first?.();
    this.worker.work();
    Atomics.add(signals, SIGNAL.phase, 1);
    for (let busy; (busy = Atomics.load(signals, SIGNAL.busy)) > 0;)
      Atomics.wait(signals, SIGNAL.busy, busy);
    heap.share(false);
  }

  /** Runs the parts of a task in parallel, and gives the sum of their results. */
  share(task: (typeof TASKS)[number], parts: number): number {
    const { signals } = this.control;
    signals[SIGNAL.task] = 1 + TASKS.indexOf(task);
    signals[SIGNAL.count] = parts;
    signals[SIGNAL.sum] = 0;
    this.work();
    signals[SIGNAL.task] = 0;
    return signals[SIGNAL.sum];
  }
}
