/**
 * Lists a set in the plain run's iteration order, which differs from the heap's for values that the IR
 * represents otherwise.
 */
import { toModel } from "../../compiler/analysis/representation.js";
import type { Type } from "../../compiler/ir/types.js";
import { compareIds, idOf } from "../../runtime/intern.js";
import type { Heap } from "./heap.js";
import { Decoder } from "./values.js";

export class ModelOrder {
  private readonly decoder: Decoder;

  constructor(
    private readonly heap: Heap,
    private readonly types: readonly Type[],
  ) {
    this.decoder = new Decoder(heap);
  }

  /** The set's elements as an array. `type` numbers their type. */
  list(set: number, type: number): number {
    const { heap, decoder, types } = this;
    const rank = (id: number): number => idOf(toModel(decoder.valueOf(id), types[type]));
    const base = heap.top;
    heap.pushParts(set);
    heap.words.subarray(base, heap.top).sort((a, b) => compareIds(rank(a), rank(b)));
    return heap.kernel.array(base);
  }

  forget(): void {
    this.decoder.forget();
  }
}
