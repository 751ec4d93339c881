/** The memory of a heap, in which several threads may make values at once. */
import { totalmem } from "node:os";
import { rehash } from "./hash-index.js";
import { SHARED_SLOT_WORDS, SHARED_WORDS } from "./tuning.js";

const CHUNK_WORDS = 1 << 10;
/** A thread tells the others of its entries in the index this many at a time. */
const ENTRIES_AT_ONCE = 32;
const MAX_WORDS = 2 ** 31 - 2 ** 24;
const MAX_SLOT_WORDS = 2 ** 30;
const LAST_COPIED_WORDS = 1 << 24;
const WORDS_TAKEN = 0;
const SLOTS_TAKEN = 1;

export interface ArenaMemory {
  readonly words: Int32Array;
  /** Pairs of a hash and an id, as in hash-index.ts. */
  readonly slots: Int32Array;
  readonly counters: Int32Array;
}

export const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));

export class Arena implements ArenaMemory {
  /** Any call that makes a value may replace this array, and `slots` too. */
  words: Int32Array;
  slots: Int32Array;
  counters: Int32Array;
  /** Must return only when no other thread uses the memory any longer, or else throw. */
  beforeGrowth: () => void = () => {};
  /** This thread's own stretch of `words`. */
  protected next = 0;
  private end = 0;
  private entriesLeft = 0;
  private allocate = (length: number): Int32Array => new Int32Array(length);

  constructor(memory?: ArenaMemory) {
    this.words = memory?.words ?? new Int32Array(1 << 14);
    this.slots = memory?.slots ?? new Int32Array(1 << 12);
    this.counters = memory?.counters ?? new Int32Array(2);
  }

  /** The memory, for other threads to use until it next grows. */
  share(): ArenaMemory {
    if (this.allocate !== sharedWords) {
      this.allocate = sharedWords;
      this.words = this.copied(this.words, Math.max(this.words.length, SHARED_WORDS));
      this.counters = this.copied(this.counters, 2);
      this.slots = rehash(this.slots, sharedWords(Math.max(this.slots.length, SHARED_SLOT_WORDS)));
    }
    return { words: this.words, slots: this.slots, counters: this.counters };
  }

  /** Whether `length` words from `next` on, and one slot, are this thread's to take. */
  protected hasRoom(length: number): boolean {
    return this.next + length <= this.end && this.entriesLeft > 0;
  }

  protected makeRoom(length: number): void {
    if (this.next + length > this.end) this.takeChunk(Math.max(CHUNK_WORDS, length + (length & 1)));
    if (this.entriesLeft > 0) return;
    if (Atomics.add(this.counters, SLOTS_TAKEN, ENTRIES_AT_ONCE) > 0.35 * this.slots.length) {
      this.beforeGrowth();
      if (this.slots.length >= MAX_SLOT_WORDS) throw full();
      this.slots = rehash(this.slots, this.allocate(this.slots.length * 2));
    }
    this.entriesLeft = ENTRIES_AT_ONCE;
  }

  /** Ids are even, so an odd length is rounded up. */
  protected take(length: number): void {
    this.next += length + (length & 1);
    this.entriesLeft--;
  }

  private takeChunk(length: number): void {
    const start = Atomics.add(this.counters, WORDS_TAKEN, length);
    const end = start + length;
    if (start < 0 || end > MAX_WORDS) throw full();
    if (end > this.words.length) {
      this.beforeGrowth();
      this.words = this.largerWords(end);
    }
    this.next = start;
    this.end = end;
  }

  /**
   * A copy doubles the memory in use for a moment, whereas pages that are never written cost
   * nothing. A large heap therefore asks at once for all that it may ever get.
   */
  private largerWords(needed: number): Int32Array {
    const stride = Math.min(4 * needed, MAX_WORDS);
    const most = Math.min(Math.floor(totalmem() / 2 / Int32Array.BYTES_PER_ELEMENT), MAX_WORDS);
    try {
      if (needed > LAST_COPIED_WORDS && most > stride) return this.copied(this.words, most);
    } catch {
      // The system limits what may be reserved.
    }
    return this.copied(this.words, stride);
  }

  private copied(array: Int32Array, length: number): Int32Array {
    const copy = this.allocate(length);
    copy.set(array);
    return copy;
  }
}

const full = (): RangeError => new RangeError("Invalid typed array length: the heap is full");
