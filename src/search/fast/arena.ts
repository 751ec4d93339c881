/**
 * Gives one thread access to the shared heap of hash-consed values, through its own instance of the
 * heap's WebAssembly code and its own stack for building values.
 */
import { Own } from "../../compiler/targets/fast/layout.js";
import { MAX_BUILT_SIZE } from "../../runtime/sorted-ids.js";
import { tooLarge, WORD_BYTES } from "../../support/shared-words.js";
import { textTooLong, UndefinedOperation } from "./errors.js";
import type { HeapPlan, ThreadPlan } from "./heap-plan.js";
import { instanceOf } from "./kernels.js";
import { Counter, HeapLoad } from "./offsets.js";
import { SHARED_SLOT_WORDS } from "./tuning.js";

const FIRST_SLOT_WORDS = 1 << 12;
/** The bytes of hash index for each value, just after the index has doubled. */
const ENTRY_BYTES = (4 * WORD_BYTES) / (HeapLoad.usual / 10);

export function fail(): never {
  throw new UndefinedOperation("an operation has no value");
}

export function overflow(): never {
  throw tooLarge();
}

/** The exports of kernel/heap/index.ts that JavaScript calls. */
export interface HeapKernel {
  literal(header: number): number;
  exact(value: number): number;
  intern(header: number, base: number): number;
  array(base: number): number;
  map(base: number): number;
  text(base: number): number;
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
  /** The size of the memo table of the code that was linked last. */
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
      valuesEnd,
      slots: slots.start,
      slotsEnd: slots.end,
      counters,
      symbols,
      own,
      stackEnd: stack.end,
      mostBuilt: MAX_BUILT_SIZE,
      fail,
      overflow,
      textTooLong,
      power: Math.pow,
    });
    this.top = stack.start;
    this.share(thread > 0);
    if (thread === 0) this.counters[Counter.slotWords] = FIRST_SLOT_WORDS;
  }

  /** The top of the stack, as an offset in `words`. A value is built from parts pushed there. */
  get top(): number {
    return this.own[Own.top];
  }

  set top(offset: number) {
    this.own[Own.top] = offset;
  }

  /** The bytes that `dropValues` would free. */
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

  /** While the heap is shared, its hash index cannot grow, and a full index throws. */
  share(isShared: boolean): void {
    this.own[Own.isShared] = Number(isShared);
  }

  /** Grows the hash index ahead of a round, during which it cannot grow. */
  growIfNeeded(): void {
    const { kernel, counters } = this;
    while (counters[Counter.slotWords] < SHARED_SLOT_WORDS || kernel.isFullerThan(HeapLoad.usual))
      kernel.growIndex();
  }

  /** Clears this thread's memo table, and sets its size. */
  resetMemo(memoWords: number): void {
    this.own.fill(0, Own.memo, Own.memo + this.memoWords);
    this.memoWords = memoWords;
  }

  /** Marks the values so far as constants, which `dropValues` keeps. */
  endConstants(): void {
    this.constants = [this.counters[Counter.wordsTaken], this.counters[Counter.slotsTaken]];
    this.kernel.leaveChunk();
  }

  /** Frees all values but the constants. Each other thread must then drop its allocation chunk. */
  dropValues(): void {
    this.kernel.dropFrom(this.constants[Counter.wordsTaken]);
    this.counters.set(this.constants);
    this.kernel.leaveChunk();
  }
}
