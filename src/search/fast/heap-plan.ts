/** The memory map of the heap: the offsets of its values, its hash index and each thread's regions. */
import { MEMO_WORDS, Own } from "../../compiler/targets/fast/layout.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { kernelNamed, mostWords, Planner, type SharedKernel } from "./kernels.js";
import { Counter, SymbolInfo } from "./offsets.js";
import { MOST_THREADS } from "./tuning.js";

const MEGAWORD = 1 << 20;
export const MOST_SYMBOLS = MEGAWORD;
/** A round that overflows a worker's regions is redone by the main thread, which has more. */
const FIRST_THREAD = { stack: 32 * MEGAWORD, batch: 80 * MEGAWORD };
const WORKER = { stack: MEGAWORD, batch: MEGAWORD };

export interface Region {
  readonly start: number;
  readonly end: number;
}

export interface ThreadPlan {
  /** The words of `Own`. */
  readonly own: number;
  readonly stack: Region;
  /** `rows` has the arguments of compiled routines, and `watch` the properties that a round checks. */
  readonly rows: Region;
  readonly watch: Region;
  readonly batch: Region;
}

export interface HeapPlan extends SharedKernel {
  readonly valuesEnd: number;
  readonly slots: Region;
  readonly counters: number;
  readonly symbols: number;
  readonly threads: readonly ThreadPlan[];
}

/** The values get about half of a memory, and their index about a quarter. */
const slotWords = (): number => 2 ** Math.round(Math.log2(mostWords() / 4));

/** The size at which the search frees values. Up to a quarter more may be allocated before it does. */
export const mostHeapBytes = (): number => 1.5 * slotWords() * WORD_BYTES;

export function planHeap(): HeapPlan {
  const planner = new Planner();
  const region = (words: number): Region => ({ start: planner.take(words), end: planner.end });
  const valuesEnd = region(2 * slotWords()).end;
  const slots = region(slotWords());
  const [counters, symbols] = [
    planner.take(Counter.words),
    planner.take(SymbolInfo.words * MOST_SYMBOLS),
  ];
  const threads = Array.from({ length: MOST_THREADS }, (_, thread) => {
    const { stack, batch } = thread === 0 ? FIRST_THREAD : WORKER;
    return {
      ...{ own: planner.take(Own.memo + MEMO_WORDS), stack: region(stack) },
      ...{ rows: region(MEGAWORD), watch: region(MEGAWORD), batch: region(batch) },
    };
  });
  const module = kernelNamed("heap");
  return { module, memory: planner.memory(), valuesEnd, slots, counters, symbols, threads };
}
