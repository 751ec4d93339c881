/** The memory of a heap, in which several threads may make values at once. */
import { addPair, doubled, loadOf } from "./hash-index.js";
import { grown, MAX_WORDS, sharedWords, tooLarge, WORD_BYTES } from "../../support/shared-words.js";
import { SHARED_SLOT_WORDS, SHARED_WORDS } from "./tuning.js";

const CHUNK_WORDS = 1 << 10;
const MOST_SPARE_WORDS = 1 << 26;
/** A thread tells the others of its entries in the index this many at a time. */
const ENTRIES_AT_ONCE = 32;
/** The index grows at the first load. While it cannot, threads stop at the second, or fail. */
const LOAD = { usual: 0.6, crowded: 0.75, most: 0.9 };
/** What an entry takes of an index that has just grown. */
const ENTRY_BYTES = (4 * WORD_BYTES) / LOAD.usual;
const WORDS_TAKEN = 0;
const SLOTS_TAKEN = 1;

export interface ArenaMemory {
  readonly words: Int32Array;
  /** Pairs of a hash and an id, as in hash-index.ts. */
  readonly slots: Int32Array;
  readonly counters: Int32Array;
}

export class Arena implements ArenaMemory {
  /** Any call that makes a value may replace this array, and `slots` too. */
  words: Int32Array;
  slots: Int32Array;
  readonly counters: Int32Array;
  /** While other threads use the memory it cannot grow, and a value that needs more is an error. */
  isShared: boolean;
  /** This thread's own stretch of `words`. */
  protected next = 0;
  private end = 0;
  private entriesLeft = 0;
  /** Only keeps the reads of `prefetch` from being dropped. */
  private prefetched = 0;
  /** The counters when the last constant was made. */
  private constants = [0, 0];

  constructor(memory?: ArenaMemory) {
    this.words = memory?.words ?? sharedWords(1 << 14);
    this.slots = memory?.slots ?? sharedWords(1 << 12);
    this.counters = memory?.counters ?? sharedWords(2);
    this.isShared = memory !== undefined;
  }

  /** What `dropValues` would free. */
  get bytes(): number {
    const since = (counter: number): number => this.counters[counter] - this.constants[counter];
    return WORD_BYTES * since(WORDS_TAKEN) + ENTRY_BYTES * since(SLOTS_TAKEN);
  }

  get isCrowded(): boolean {
    return this.load > LOAD.crowded;
  }

  /** Makes room for what several threads will make in a while. */
  spread(): void {
    const taken = this.counters[WORDS_TAKEN];
    const wanted = Math.max(taken + Math.min(taken, MOST_SPARE_WORDS), SHARED_WORDS);
    this.words = grown(this.words, Math.min(wanted, MAX_WORDS));
    while (this.slots.length < SHARED_SLOT_WORDS || this.load > LOAD.usual)
      this.slots = doubled(this.slots);
  }

  /**
   * Reads the start of each of these values. The reads do not wait for each other, so the processor
   * fetches them from memory together.
   */
  prefetch(ids: Int32Array, from: number, to: number): void {
    const { words } = this;
    let sum = 0;
    for (let i = from; i < to; i++) sum ^= words[ids[i] & ((ids[i] & 1) - 1)];
    this.prefetched ^= sum & 1;
  }

  /** The values so far will outlast `dropValues`. */
  endConstants(): void {
    this.constants = [...this.counters];
    this.leaveChunk();
  }

  /** Drops all values but the constants. Each other thread must then leave its chunk. */
  dropValues(): void {
    const { slots, constants } = this;
    const kept: number[] = [];
    for (let i = 0; i < slots.length; i += 2)
      if (slots[i + 1] !== 0 && slots[i + 1] < constants[WORDS_TAKEN])
        kept.push(slots[i], slots[i + 1]);
    slots.fill(0);
    for (let i = 0; i < kept.length; i += 2) addPair(slots, kept[i], kept[i + 1]);
    this.counters.set(constants);
    this.leaveChunk();
  }

  leaveChunk(): void {
    this.next = this.end = this.entriesLeft = 0;
  }

  /** Whether `length` words from `next` on, and one slot, are this thread's to take. */
  protected hasRoom(length: number): boolean {
    return this.next + length <= this.end && this.entriesLeft > 0;
  }

  protected makeRoom(length: number): void {
    if (this.next + length > this.end) this.takeChunk(Math.max(CHUNK_WORDS, length + (length & 1)));
    if (this.entriesLeft > 0) return;
    Atomics.add(this.counters, SLOTS_TAKEN, ENTRIES_AT_ONCE);
    if (this.isShared && this.load > LOAD.most) throw tooLarge();
    if (!this.isShared && this.load > LOAD.usual) this.slots = doubled(this.slots);
    this.entriesLeft = ENTRIES_AT_ONCE;
  }

  /** Ids are even, so an odd length is rounded up. */
  protected take(length: number): void {
    this.next += length + (length & 1);
    this.entriesLeft--;
  }

  private get load(): number {
    return loadOf(this.slots, this.counters[SLOTS_TAKEN]);
  }

  private takeChunk(length: number): void {
    const start = Atomics.add(this.counters, WORDS_TAKEN, length);
    const end = start + length;
    if (start < 0 || (this.isShared && end > this.words.length)) throw tooLarge();
    if (end > this.words.length) this.words = grown(this.words, end);
    this.next = start;
    this.end = end;
  }
}
