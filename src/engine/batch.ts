import { withRoom } from "../runtime/tuple-table.js";
import { hashOf } from "./hash-index.js";
import { Partiality } from "./heap.js";
import type { Program } from "./program.js";
import type { Rows } from "./rows.js";

const MOST_SOURCES = 64;
const MOST_STEPS = 512;

/** Where a step leads. `Failed` is a constraint or view that is partial there. */
export enum Place {
  Inside,
  Outside,
  Failed,
}

/** Lets through only what the plain run must explain: a partial operation, or endless recursion. */
export function requireModelFault(error: unknown): void {
  const overflow = error instanceof RangeError && /call stack/.test(error.message);
  if (!(error instanceof Partiality || overflow)) throw error;
}

/**
 * The steps from a few states, worked out ahead of the search. A fault of the model is only noted
 * here: it counts if the search gets as far, as it would in the plain run.
 */
export class Batch {
  sources = 0;
  /** The steps from source `i` end at `ends[i]`. */
  readonly ends = new Int32Array(MOST_SOURCES);
  /** The rule that failed in the last source, or -1. */
  failedRule = -1;
  places: Int32Array = new Int32Array(MOST_STEPS);
  hashes: Int32Array = new Int32Array(MOST_STEPS);
  /** The key of step `i` starts at `i * keyWidth`. */
  keys: Int32Array = new Int32Array(0);

  constructor(private readonly program: Program) {}

  start(): void {
    this.fill(1, () => this.program.run.init());
  }

  /** Takes the steps from state `first` and some of those after it. */
  expand(states: Rows, first: number): void {
    const { expand } = this.program.run;
    this.fill(Math.min(states.size - first, MOST_SOURCES), (i) =>
      expand(states.page(first + i), states.start(first + i)),
    );
  }

  private fill(sources: number, takeSteps: (source: number) => void): void {
    const { out, heap } = this.program;
    out.count = heap.top = this.sources = 0;
    this.failedRule = -1;
    while (this.sources < sources && out.count < MOST_STEPS && this.failedRule < 0) {
      try {
        takeSteps(this.sources);
      } catch (error) {
        requireModelFault(error);
        this.failedRule = out.rule;
      }
      this.ends[this.sources++] = out.count;
    }
    this.findKeys();
  }

  private findKeys(): void {
    const { out, run } = this.program;
    const { count, words, width } = out;
    const { inConstraint, view, keyWidth } = run;
    const places = (this.places = withRoom(this.places, count));
    const hashes = (this.hashes = withRoom(this.hashes, count));
    const keys = (this.keys = view ? withRoom(this.keys, count * keyWidth) : words);
    for (let step = 0; step < count; step++) {
      const at = step * keyWidth;
      try {
        const inside = inConstraint === null || inConstraint(words, step * width);
        if (inside && view !== null) view(words, step * width, keys, at);
        places[step] = inside ? Place.Inside : Place.Outside;
      } catch (error) {
        requireModelFault(error);
        places[step] = Place.Failed;
      }
      hashes[step] = hashOf(1, keys, at, at + keyWidth);
    }
  }
}
