/** The threads of a round: this one, and the workers once there is enough for them to do. */
import { Worker } from "node:worker_threads";
import type { Program } from "../program.js";
import { Scout } from "./scout.js";
import { type Setting, type Sheet, SIGNAL } from "./sheet.js";
import type { Assignment } from "./worker.js";

/** Compiled code makes few objects. */
const resourceLimits = { maxYoungGenerationSizeMb: 3 };

export class Crew {
  private readonly workers: Worker[] = [];
  private readonly scout: Scout;

  constructor(
    private readonly program: Program,
    private readonly sheet: Sheet,
    private setting: Setting,
  ) {
    this.scout = new Scout(program, sheet, 0, setting);
  }

  get size(): number {
    return 1 + this.workers.length;
  }

  hire(): void {
    const { sheet, setting } = this;
    const { generated } = this.program;
    const { plan, literals, shapes } = this.program.heap;
    for (let thread = this.size; thread < sheet.table.desks.length; thread++) {
      const heap = { plan, thread, literals, shapes };
      const workerData: Assignment = { generated, heap, sheet, setting };
      const worker = new Worker(new URL("./worker.js", import.meta.url), {
        workerData,
        resourceLimits,
      });
      // A worker that cannot start takes no block, and the search only goes on more slowly.
      worker.on("error", () => {}).unref();
      this.workers.push(worker);
    }
  }

  adopt(setting: Setting): void {
    const parts = Object.keys(setting) as (keyof Setting)[];
    if (parts.every((part) => setting[part] === this.setting[part])) return;
    this.scout.adopt((this.setting = setting));
    for (const worker of this.workers) worker.postMessage(setting);
  }

  /** Returns when every block that a thread has taken is done. This thread does `first` before it takes any. */
  work(first: () => void): void {
    const { signals } = this.sheet;
    const { heap } = this.program;
    heap.share(this.workers.length > 0);
    Atomics.add(signals, SIGNAL.phase, 1);
    Atomics.notify(signals, SIGNAL.phase);
    first();
    this.scout.work();
    Atomics.add(signals, SIGNAL.phase, 1);
    for (let busy; (busy = Atomics.load(signals, SIGNAL.busy)) > 0;)
      Atomics.wait(signals, SIGNAL.busy, busy);
    heap.share(false);
  }

  /** Ends the workers at once, whatever they are doing. */
  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
    this.program.heap.share(false);
  }
}
