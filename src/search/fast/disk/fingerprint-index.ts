/**
 * A log-structured merge tree from fingerprints to state numbers: a few sorted runs, each under
 * half as long as the one before. A sorted batch is looked up in one pass over each run.
 */
import { withRoom } from "../../../runtime/tuple-table.js";
import { isPause, type Work } from "../../../support/slices.js";
import type { Folder } from "./folder.js";
import { type LogFile, Window } from "./log-file.js";
import type { Pairs } from "./pairs.js";

/** The two halves of a fingerprint, and a state's number. */
const ENTRY = { high: 0, low: 4, number: 8, bytes: 12 };
const FENCE_BITS = 8;

class Run {
  size = 0;
  /** Fence pointers: the high half of every 2^FENCE_BITS-th entry. */
  fences: Int32Array = new Int32Array(1);
  private readonly window: Window;

  constructor(readonly log: LogFile) {
    this.window = new Window(log);
  }

  add(high: number, low: number, number: number): void {
    this.log.appendWord(high);
    this.log.appendWord(low);
    this.log.appendWord(number);
    const fence = this.size++ / (1 << FENCE_BITS);
    if (Number.isInteger(fence)) (this.fences = withRoom(this.fences, fence + 1))[fence] = high;
  }

  word(entry: number, offset: number): number {
    return this.window.wordAt(entry * ENTRY.bytes + offset);
  }

  /** The first entry from `from` on whose high half is at least `high`, by galloping search. */
  seek(from: number, high: number): number {
    const { fences, size } = this;
    const last = (size - 1) >> FENCE_BITS;
    let fence = from >> FENCE_BITS;
    for (let stride = 1; stride > 0;)
      if (fence + stride <= last && fences[fence + stride] < high) {
        fence += stride;
        stride *= 2;
      } else stride >>= 1;
    let entry = Math.max(from, fence << FENCE_BITS);
    while (entry < size && this.word(entry, ENTRY.high) < high) entry++;
    return entry;
  }
}

/** The fingerprints of the table's states. */
export interface FingerprintBatch {
  /** Sorted pairs of a high half and an index in the table. */
  readonly order: Pairs;
  /** Both halves, by index in the table. */
  readonly prints: Int32Array;
}

export class FingerprintIndex {
  private readonly runs: Run[] = [];
  private made = 0;

  constructor(private readonly folder: Folder) {}

  /** Adds a pair to `matches` for each hit: the state's number on disk and its table index. */
  *find({ order, prints }: FingerprintBatch, matches: Pairs): Work {
    for (const run of this.runs)
      for (let i = 0, entry = 0; i < order.size; i++) {
        const high = order.first(i);
        entry = run.seek(entry, high);
        for (let same = entry; same < run.size && run.word(same, ENTRY.high) === high; same++)
          if (run.word(same, ENTRY.low) === prints[2 * order.second(i) + 1])
            matches.add(run.word(same, ENTRY.number), order.second(i));
        if (isPause(i)) yield;
      }
  }

  /** Inserts the states whose numbers are `least` or more, as a new run. */
  *add({ order, prints }: FingerprintBatch, numbers: Int32Array, least: number): Work {
    let run = this.newRun();
    for (let i = 0; i < order.size; i++) {
      const row = order.second(i);
      if (numbers[row] >= least) run.add(order.first(i), prints[2 * row + 1], numbers[row]);
      if (isPause(i)) yield;
    }
    const { runs } = this;
    while (runs.length > 0 && runs[runs.length - 1].size <= 2 * run.size)
      run = yield* this.merged(runs.pop() as Run, run);
    if (run.size > 0) runs.push(run);
    else this.folder.discard(run.log);
  }

  private newRun(): Run {
    return new Run(this.folder.scratch(`index-${this.made++}`));
  }

  private *merged(a: Run, b: Run): Work<Run> {
    const run = this.newRun();
    for (let i = 0, j = 0; i < a.size || j < b.size;) {
      const isFirst =
        j === b.size || (i < a.size && a.word(i, ENTRY.high) <= b.word(j, ENTRY.high));
      const from = isFirst ? a : b;
      const at = isFirst ? i++ : j++;
      run.add(from.word(at, ENTRY.high), from.word(at, ENTRY.low), from.word(at, ENTRY.number));
      if (isPause(i + j)) yield;
    }
    for (const { log } of [a, b]) this.folder.discard(log);
    return run;
  }
}
