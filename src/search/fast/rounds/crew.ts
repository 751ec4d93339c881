/** The threads of a round: this one, and the workers once there is enough for them to do. */
import type { Program } from "../program.js";
import { Scout } from "./scout.js";
import { CHORES, type Setting, type Sheet, SIGNAL } from "./sheet.js";
import type { Assignment } from "./worker.js";
import type { Workers } from "./workers.js";

export class Crew {
  size = 1;
  private readonly scout: Scout;

  constructor(
    private readonly program: Program,
    private readonly sheet: Sheet,
    private readonly workers: Workers,
    private setting: Setting,
  ) {
    this.scout = new Scout(program, sheet, 0, setting);
  }

  hire(): void {
    const { sheet, setting, workers } = this;
    const { generated } = this.program;
    const { plan, literals, shapes } = this.program.heap;
    workers.start();
    for (; this.size <= workers.count; this.size++) {
      const heap = { plan, thread: this.size, literals, shapes };
      workers.started[this.size - 1].postMessage({
        generated,
        heap,
        sheet,
        setting,
      } satisfies Assignment);
    }
  }

  adopt(setting: Setting): void {
    const parts = Object.keys(setting) as (keyof Setting)[];
    if (parts.every((part) => setting[part] === this.setting[part])) return;
    this.scout.adopt((this.setting = setting));
    for (const worker of this.workers.started.slice(0, this.size - 1)) worker.postMessage(setting);
  }

  /** Returns when every block that a thread has taken is done. This thread does `first` before it takes any. */
  work(first?: () => void): void {
    const { signals } = this.sheet;
    const { heap } = this.program;
    heap.share(this.size > 1);
    signals[SIGNAL.nextBlock] = 0;
    Atomics.add(signals, SIGNAL.phase, 1);
    Atomics.notify(signals, SIGNAL.phase);
    first?.();
    this.scout.work();
    Atomics.add(signals, SIGNAL.phase, 1);
    for (let busy; (busy = Atomics.load(signals, SIGNAL.busy)) > 0;)
      Atomics.wait(signals, SIGNAL.busy, busy);
    heap.share(false);
  }

  /** Has the threads share a chore of so many parts, and gives the sum of their results. */
  share(chore: (typeof CHORES)[number], parts: number): number {
    const { signals } = this.sheet;
    signals[SIGNAL.chore] = 1 + CHORES.indexOf(chore);
    signals[SIGNAL.count] = parts;
    signals[SIGNAL.sum] = 0;
    this.work();
    signals[SIGNAL.chore] = 0;
    return signals[SIGNAL.sum];
  }
}
