/** The visited set in memory: an open-addressing hash table whose state list is also the queue. */
import { copyWords, sameWords, tooLarge, WORD_BYTES } from "../../support/shared-words.js";
import type { Batch } from "./batch.js";
import { TableHeader } from "./offsets.js";
import { Rows } from "./rows.js";
import { TableEdges } from "./table-edges.js";
import { type TableKernel, tableKernel, type TablePlan, USUAL_LOAD } from "./table-plan.js";

const FIRST_SLOT_WORDS = 1 << 12;
/** The load factor up to which a round may claim slots. */
const MOST_LOAD = 0.9;
/** The search moves to disk at this share of the capacity for states or for edges. */
const NEARLY_FULL = 0.9;

/** Numbers states 0, 1, 2, … by their keys, which are compared whole and never by hash alone. */
export class StateTable {
  readonly words: Int32Array;
  readonly kernel: TableKernel;
  readonly keys: Rows;
  /** The first state found for each key. It is `keys` itself, except under a view or symmetry. */
  readonly states: Rows;
  /** The edges of the states that were expanded since the table was last cleared. */
  readonly edges: TableEdges | null;

  constructor(readonly plan: TablePlan) {
    const { host, states, capacity } = plan;
    const words = (this.words = new Int32Array(plan.memory.buffer));
    const rows = (start: number, width: number): Rows =>
      new Rows(width, words.subarray(start, start + capacity * width));
    this.kernel = tableKernel(plan, 0);
    this.keys = rows(host.keys, host.keyWidth);
    this.states = states === host.keys ? this.keys : rows(states, host.width);
    this.edges = host.actionBytes > 0 ? new TableEdges(plan) : null;
    words[TableHeader.slotWords] = FIRST_SLOT_WORDS;
    words[TableHeader.depth] = 1;
  }

  get size(): number {
    return this.keys.end;
  }

  get depth(): number {
    return this.words[TableHeader.depth];
  }

  /** The memory in use, with the hash index counted as if it had just doubled. */
  get bytes(): number {
    const { keys, states, size } = this;
    const own = keys === states ? 0 : states.start(states.end);
    return WORD_BYTES * (own + size * (keys.width + 1 + 4 / USUAL_LOAD));
  }

  get isNearlyFull(): boolean {
    return Math.max(this.size / this.plan.capacity, this.edges?.load ?? 0) > NEARLY_FULL;
  }

  /** How many more states may be claimed without growing the index. */
  get room(): number {
    return Math.min(MOST_LOAD * this.slots, this.plan.capacity) - this.size;
  }

  parentOf(index: number): number {
    return this.words[this.plan.host.parents + index];
  }

  hasKey(index: number, key: Int32Array): boolean {
    const { keys } = this;
    return sameWords(keys.words, index * keys.width, key, 0, keys.width);
  }

  /** The number of the state that a step leads to; it is the former `size` if the state is new. */
  add(batch: Batch, step: number, parent: number): number {
    const { buffers, host, capacity } = this.plan;
    if (this.size === capacity) throw tooLarge();
    copyWords(batch.words, batch.at(step), this.words, buffers[0].inbox, host.stepWords);
    this.beforeAppending();
    const number = this.kernel.add(buffers[0].inbox, parent);
    this.keys.end = this.states.end = this.words[TableHeader.size];
    if (this.isCrowdedBy(0)) this.growIfNeeded();
    return number;
  }

  /** Commits a round: numbers the states that these blocks claimed, and appends their edges. */
  commit(first: number, end: number): void {
    this.beforeAppending();
    this.kernel.commit(first, end);
    this.keys.end = this.states.end = this.words[TableHeader.size];
  }

  /** Whether the index would need to grow for `count` more states. */
  isCrowdedBy(count: number): boolean {
    return this.size + count > USUAL_LOAD * this.slots;
  }

  /** Doubles the index while it is too full. `growParts` rehashes, and gives the parts done. */
  growIfNeeded(parts = 1, growParts = (): number => this.kernel.growPart(0, 1)): void {
    while (this.isCrowdedBy(0)) {
      this.kernel.splitIndex(parts);
      if (growParts() !== parts) throw new Error("a thread left its part of the index undone");
      this.words[TableHeader.slotWords] *= 2;
    }
  }

  clear(): void {
    const { words } = this;
    const isSparse = this.size < (USUAL_LOAD / 8) * this.slots;
    // Shrink a sparse index, or each narrow level would pay to clear one sized for a wide level.
    if (isSparse) words[TableHeader.slotWords] = FIRST_SLOT_WORDS;
    words[TableHeader.size] = 0;
    this.kernel.reindex();
    this.keys.restartAt(0);
    this.states.restartAt(0);
    this.edges?.clear();
  }

  private get slots(): number {
    return this.words[TableHeader.slotWords] / 2;
  }

  private beforeAppending(): void {
    this.words[TableHeader.nextState] = this.plan.states + this.states.start(this.size);
  }
}
