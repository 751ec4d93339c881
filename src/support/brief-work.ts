/**
 * Some work is mostly over in a moment. Node's optimiser would spend as long again on its code, to no
 * avail, and take that time from the search that follows.
 */
import { setFlagsFromString } from "node:v8";

/** Whoever has turned the optimiser off must not find it on afterwards. */
const TURNED_OFF = /--(no-?(opt|turbofan)|jitless|lite.mode|max.opt|disable.optimizing)/;

/** How many pieces of work keep the optimiser off. */
let pauses = TURNED_OFF.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`) ? 1 : 0;

/** One kind of such work. Once it has taken `leftMs` in all, it is likely to go on, and optimising pays. */
export class BriefWork {
  constructor(private leftMs: number) {}

  run<T>(work: () => T): T {
    const resume = this.pause();
    try {
      return work();
    } finally {
      resume();
    }
  }

  /** For work that gives way now and then. */
  async runAsync<T>(work: () => Promise<T>): Promise<T> {
    const resume = this.pause();
    // A timer may be up to a millisecond early.
    const timer = setTimeout(resume, Math.max(0, this.leftMs) + 1);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      resume();
    }
  }

  /** Gives the way to end the pause, which may be taken twice. */
  private pause(): () => void {
    const start = performance.now();
    let isPaused = this.leftMs > 0;
    if (isPaused && pauses++ === 0) setFlagsFromString("--no-opt");
    return () => {
      if (!isPaused) return;
      isPaused = false;
      this.leftMs -= performance.now() - start;
      if (--pauses === 0) setFlagsFromString("--opt");
    };
  }
}
