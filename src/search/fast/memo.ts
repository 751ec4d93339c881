import { NONE } from "../../compiler/targets/fast/layout.js";

const FIRST_BITS = 6;
/** Larger tables find a little more, but push each other out of the processor's cache. */
const MOST_BITS = 12;

/**
 * The latest results of one expression. A slot holds the ids that it read and then its result;
 * the top bits of their hash choose the slot, and a newer result takes an older one's place.
 * The generated code reads and writes the slots itself.
 */
export class Memo {
  shift = 32 - FIRST_BITS;
  slots: Int32Array;
  private misses = 0;

  constructor(private readonly keys: number) {
    this.slots = this.emptySlots();
  }

  /** A table that keeps missing starts again at a larger size. */
  missed(): void {
    const bits = 32 - this.shift;
    if (bits >= MOST_BITS || ++this.misses < 2 << bits) return;
    this.misses = 0;
    this.shift -= 2;
    this.slots = this.emptySlots();
  }

  forget(): void {
    this.slots.fill(NONE);
  }

  private emptySlots(): Int32Array {
    return new Int32Array((this.keys + 1) << (32 - this.shift)).fill(NONE);
  }
}
