import { withRoom } from "../../runtime/tuple-table.js";
import { hashOf } from "./hash-index.js";
import { Partiality } from "./heap.js";
import type { Linked } from "./link.js";

const MOST_SOURCES = 256;
/** No further state is expanded once a batch has this many steps. */
const ENOUGH_STEPS = 2048;

/** Where a step leads. It is FAILED if the constraint or the view is partial there. */
export const INSIDE = 0;
export const BEYOND = 1;
export const FAILED = 2;

/**
 * The steps from a few states in a row, worked out ahead of the search. A fault of the model is
 * only noted here: it counts if the search gets as far, as it would in the plain run.
 */
export interface Batch {
  readonly sources: number;
  /** The action that failed in the last source, or -1. */
  readonly failedRule: number;
  /** The steps from source `i` end at `ends[i]`. */
  readonly ends: Int32Array;
  /** For each step, its action, where it leads, and the hash of its key. */
  readonly rules: Int32Array;
  readonly places: Int32Array;
  readonly hashes: Int32Array;
  /** For each step, the fields of its state and those of its key. With no view or symmetry they are one. */
  readonly states: Int32Array;
  readonly keys: Int32Array;
}

/** Whether one of the steps from `first` up to `end` has an action that `isWay` marks. */
export function takesWay(
  isWay: readonly boolean[],
  rules: Int32Array,
  first: number,
  end: number,
): boolean {
  for (let step = first; step < end; step++) if (isWay[rules[step]]) return true;
  return false;
}

/** Lets through only what the plain run must explain: a partial operation, or endless recursion. */
export function requireModelFault(error: unknown): void {
  const overflow = error instanceof RangeError && /call stack/.test(error.message);
  if (!(error instanceof Partiality || overflow)) throw error;
}

/** Makes batches on one thread. Each is good until the next is made. */
export class Expander {
  private readonly ends = new Int32Array(MOST_SOURCES);
  private places: Int32Array = new Int32Array(0);
  private hashes: Int32Array = new Int32Array(0);
  private keys: Int32Array = new Int32Array(0);

  constructor(private readonly linked: Linked) {}

  /** The initial states, as the steps from one source. */
  start(): Batch {
    return this.batch(this.linked.run.init, this.ends, 0, 1);
  }

  /** The steps from the first of `count` states at `from[at]`, and from most or all of the rest. */
  expand(from: Int32Array, at: number, count: number): Batch {
    const { heap, run, out } = this.linked;
    heap.prefetch(from, at, at + Math.min(count, MOST_SOURCES) * out.width);
    return this.batch(run.expand, from, at, count);
  }

  private batch(run: Linked["run"]["expand"], from: Int32Array, at: number, count: number): Batch {
    const { out, heap } = this.linked;
    const { ends } = this;
    const most = Math.min(count, MOST_SOURCES);
    let sources = 0;
    let failedRule = -1;
    out.count = heap.top = 0;
    while (sources < most && out.count < ENOUGH_STEPS && failedRule < 0) {
      try {
        run(from, at + sources * out.width);
      } catch (error) {
        requireModelFault(error);
        failedRule = Math.max(0, out.rule);
      }
      ends[sources++] = out.count;
    }
    const keys = this.findKeys();
    const { places, hashes } = this;
    return { sources, failedRule, ends, rules: out.rules, places, hashes, states: out.words, keys };
  }

  private findKeys(): Int32Array {
    const { count, words, width } = this.linked.out;
    const { inConstraint, keyWidth } = this.linked.run;
    const { writeKey } = this.linked;
    const places = (this.places = withRoom(this.places, count));
    const hashes = (this.hashes = withRoom(this.hashes, count));
    const keys = writeKey ? (this.keys = withRoom(this.keys, count * keyWidth)) : words;
    for (let step = 0; step < count; step++) {
      const at = step * keyWidth;
      try {
        const inside = inConstraint === null || inConstraint(words, step * width);
        if (inside && writeKey !== null) writeKey(words, step * width, keys, at);
        places[step] = inside ? INSIDE : BEYOND;
      } catch (error) {
        requireModelFault(error);
        places[step] = FAILED;
      }
      hashes[step] = hashOf(1, keys, at, at + keyWidth);
    }
    return keys;
  }
}
