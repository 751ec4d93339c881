/** Instantiates a model's WebAssembly module on one thread, importing the heap's kernel. */
import { toModel } from "../../compiler/analysis/representation.js";
import type { Type } from "../../compiler/ir/types.js";
import type { Binary } from "../../compiler/targets/fast/interface.js";
import { Own } from "../../compiler/targets/fast/layout.js";
import { compareIds, idOf } from "../../runtime/intern.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { fail, overflow } from "./arena.js";
import type { Heap } from "./heap.js";
import { requireWasm } from "./errors.js";
import { Decoder } from "./values.js";

export interface Compiled extends Pick<Binary, "memoWords"> {
  readonly module: WebAssembly.Module;
  /** The types that the code names by number. */
  readonly types: readonly Type[];
}

export const compiled = ({ bytes, memoWords }: Binary, types: readonly Type[]): Compiled => ({
  module: requireWasm(() => new WebAssembly.Module(bytes)),
  memoWords,
  types,
});

/** A thread has one memo table, so only the routines that were instantiated last may be run. */
export class Routines {
  /** Indexed by `EntryPoint`. */
  readonly all: readonly ((first: number, second: number) => number)[];
  private readonly decoder: Decoder;

  constructor(
    private readonly code: Compiled,
    private readonly heap: Heap,
  ) {
    const { words, regions, kernel, plan } = heap;
    this.decoder = new Decoder(heap);
    const engine = {
      ...kernel,
      memory: plan.memory,
      thread: (regions.own * WORD_BYTES) | 0,
      fail,
      inModelOrder: (set: number, type: number) => this.inModelOrder(set, code.types[type]),
      // Exceeding the limit on one action's steps is an error of the model; a full batch is not.
      refuseStep: () =>
        words[regions.own + Own.stepLimit] < words[regions.own + Own.stepsEnd]
          ? fail()
          : overflow(),
    };
    const { exports } = new WebAssembly.Instance(code.module, { engine });
    this.all = Object.values(exports) as ((first: number, second: number) => number)[];
    heap.resetMemo(code.memoWords);
  }

  /** The plain run's value for an id. */
  decoded(id: number, type: Type): unknown {
    return toModel(this.decoder.valueOf(id), type);
  }

  /** Clears the caches of ids, after the heap was cleared. */
  forget(): void {
    this.heap.resetMemo(this.code.memoWords);
    this.decoder.forget();
  }

  /**
   * Lists a set in the plain run's iteration order, which differs from the heap's order if the IR
   * represents the elements differently.
   */
  private inModelOrder(set: number, element: Type): number {
    const { heap } = this;
    const rank = (id: number): number => idOf(this.decoded(id, element));
    const base = heap.top;
    heap.pushParts(set);
    heap.words.subarray(base, heap.top).sort((a, b) => compareIds(rank(a), rank(b)));
    return heap.kernel.array(base);
  }
}
