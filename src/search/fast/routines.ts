/** Instantiates a model's WebAssembly module on one thread, with the heap's kernel as its imports. */
import type { Type } from "../../compiler/ir/types.js";
import type { Binary } from "../../compiler/targets/fast/interface.js";
import { Own } from "../../compiler/targets/fast/layout.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { fail, overflow } from "./arena.js";
import type { Heap } from "./heap.js";
import { ModelOrder } from "./model-order.js";
import { requireWasm } from "./errors.js";

export interface Compiled extends Pick<Binary, "memoWords"> {
  readonly module: WebAssembly.Module;
  /** The types that the code names by number. */
  readonly types: readonly Type[];
}

export const compiled = ({ bytes, memoWords }: Binary, types: readonly Type[]): Compiled => ({
  module: requireWasm(() => new WebAssembly.Module(bytes)),
  ...{ memoWords, types },
});

/** A thread has one memo table, so only the routines that were instantiated last may be run. */
export class Routines {
  /** Indexed by `EntryPoint`. */
  readonly all: readonly ((first: number, second: number) => number)[];
  private readonly order: ModelOrder;

  constructor(
    private readonly code: Compiled,
    private readonly heap: Heap,
  ) {
    const { words, regions, kernel, plan } = heap;
    const order = (this.order = new ModelOrder(heap, code.types));
    const engine = {
      ...{ ...kernel, memory: plan.memory, thread: (regions.own * WORD_BYTES) | 0, fail },
      inModelOrder: (set: number, type: number) => order.list(set, type),
      // An action that yields without end is the model's fault.
      refuseStep: () =>
        words[regions.own + Own.stepLimit] < words[regions.own + Own.stepsEnd]
          ? fail()
          : overflow(),
    };
    const { exports } = new WebAssembly.Instance(code.module, { engine });
    this.all = Object.values(exports) as ((first: number, second: number) => number)[];
    heap.resetMemo(code.memoWords);
  }

  /** Clears the memo table, after the heap was cleared. */
  forget(): void {
    this.heap.resetMemo(this.code.memoWords);
    this.order.forget();
  }
}
