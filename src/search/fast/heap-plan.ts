/** The heap's memory map: the offsets of its values, its hash index and each thread's regions. */
import { MEMO_WORDS, Own } from "../../compiler/targets/fast/layout.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { kernelNamed, mostWords, Planner, type SharedKernel } from "./kernels.js";
import { Counter, SymbolInfo } from "./offsets.js";
import { MOST_THREADS } from "./tuning.js";

const MEGAWORD = 1 << 20;
export const MOST_SYMBOLS = MEGAWORD;
/** A round that overflows a worker's regions is redone on the main thread's larger ones. */
const FIRST_THREAD = { stack: 32 * MEGAWORD, batch: 80 * MEGAWORD };
const WORKER = { stack: MEGAWORD, batch: MEGAWORD };

export interface Region {
  readonly start: number;
  readonly end: number;
}

export interface ThreadPlan {
  /** The offset of the thread-local words, which `Own` lays out. */
  readonly own: number;
  readonly stack: Region;
  /** `rows` holds the arguments of compiled routines, and `watch` the table of property checks. */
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

/** The size of the hash index: about a quarter of a memory. The values get twice as much. */
const slotWords = (): number => 2 ** Math.round(Math.log2(mostWords() / 4));

/** The heap size at which the search frees values. It may be overshot by up to a quarter. */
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
      own: planner.take(Own.memo + MEMO_WORDS),
      stack: region(stack),
      rows: region(MEGAWORD),
      watch: region(MEGAWORD),
      batch: region(batch),
    };
  });
  const module = kernelNamed("heap");
  return { module, memory: planner.memory(), valuesEnd, slots, counters, symbols, threads };
}
