/** One thread's hold on the memory of a heap, in which several may make values at once. */
import { Own } from "../../compiler/targets/fast/layout.js";
import { MAX_BUILT_SIZE } from "../../runtime/sorted-ids.js";
import { tooLarge, WORD_BYTES } from "../../support/shared-words.js";
import type { HeapPlan, ThreadPlan } from "./heap-plan.js";
import { instanceOf } from "./kernels.js";
import { Counter, HeapLoad } from "./offsets.js";
import { SHARED_SLOT_WORDS } from "./tuning.js";

const FIRST_SLOT_WORDS = 1 << 12;
/** What an entry takes of an index that has just grown. */
const ENTRY_BYTES = (4 * WORD_BYTES) / (HeapLoad.usual / 10);

/** Thrown where the model is partial. The plain run then says why. */
export class UndefinedOperation extends Error {}

export function fail(): never {
  throw new UndefinedOperation("an operation has no value");
}

export function overflow(): never {
  throw tooLarge();
}

/** What the engine itself calls of kernel/heap/index.ts. */
export interface HeapKernel {
  literal(header: number): number;
  exact(value: number): number;
  intern(header: number, base: number): number;
  array(base: number): number;
  map(base: number): number;
  sortedSet(base: number): number;
  unsortedSet(base: number): number;
  compare(a: number, b: number): number;
  placeIn(set: number, element: number): number;
  isFullerThan(load: HeapLoad): number;
  growIndex(): void;
  dropFrom(id: number): void;
  leaveChunk(): void;
}

export class Arena {
  readonly words: Int32Array;
  readonly kernel: HeapKernel;
  readonly regions: ThreadPlan;
  private readonly own: Int32Array;
  private readonly counters: Int32Array;
  /** The counters when the last constant was made. */
  private constants = [0, 0];
  /** How many words the last program had for its results. */
  private memoWords = 0;

  constructor(
    readonly plan: HeapPlan,
    thread: number,
  ) {
    const { valuesEnd, slots, counters, symbols } = plan;
    const { own, stack } = (this.regions = plan.threads[thread]);
    this.words = new Int32Array(plan.memory.buffer);
    this.own = this.words.subarray(own);
    this.counters = this.words.subarray(counters);
    this.kernel = instanceOf(plan, {
      ...{ valuesEnd, slots: slots.start, slotsEnd: slots.end, counters, symbols, own },
      ...{ stackEnd: stack.end, mostBuilt: MAX_BUILT_SIZE, fail, overflow, power: Math.pow },
    });
    this.top = stack.start;
    this.share(thread > 0);
    if (thread === 0) this.counters[Counter.slotWords] = FIRST_SLOT_WORDS;
  }

  /** Values are built from the parts that were pushed, which lie in `words` from some base up to here. */
  get top(): number {
    return this.own[Own.top];
  }

  set top(place: number) {
    this.own[Own.top] = place;
  }

  /** What `dropValues` would free. */
  get bytes(): number {
    const since = (counter: Counter): number => this.counters[counter] - this.constants[counter];
    return WORD_BYTES * since(Counter.wordsTaken) + ENTRY_BYTES * since(Counter.slotsTaken);
  }

  get isCrowded(): boolean {
    return this.kernel.isFullerThan(HeapLoad.crowded) !== 0;
  }

  push(id: number): void {
    const { top } = this;
    if (top === this.regions.stack.end) overflow();
    this.words[top] = id;
    this.top = top + 1;
  }

  /** While other threads use the heap its index cannot grow, and a value that needs more is an error. */
  share(isShared: boolean): void {
    this.own[Own.isShared] = Number(isShared);
  }

  /** Makes room for what several threads will make in a while. */
  spread(): void {
    const { kernel, counters } = this;
    while (counters[Counter.slotWords] < SHARED_SLOT_WORDS || kernel.isFullerThan(HeapLoad.usual))
      kernel.growIndex();
  }

  /**
   * Reads the start of each of these values. The reads do not wait for each other, so the processor
   * fetches them from memory together.
   */
  prefetch(ids: Int32Array, from: number, to: number): void {
    const { words } = this;
    let sum = 0;
    for (let i = from; i < to; i++) sum ^= words[ids[i] & ((ids[i] & 1) - 1)];
    this.own[Own.prefetched] = sum;
  }

  /** Drops the results that this thread remembers. From now on they may take so many words. */
  forgetResults(memoWords: number): void {
    this.own.fill(0, Own.memo, Own.memo + this.memoWords);
    this.memoWords = memoWords;
  }

  /** The values so far will outlast `dropValues`. */
  endConstants(): void {
    this.constants = [this.counters[Counter.wordsTaken], this.counters[Counter.slotsTaken]];
    this.kernel.leaveChunk();
  }

  /** Drops all values but the constants. Each other thread must then leave its chunk. */
  dropValues(): void {
    this.kernel.dropFrom(this.constants[Counter.wordsTaken]);
    this.counters.set(this.constants);
    this.kernel.leaveChunk();
  }
}
