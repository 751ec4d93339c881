import { addPair, doubled, hashOf, loadOf } from "./hash-index.js";
import { Levels, type Numbering } from "./numbering.js";
import { Rows } from "./rows.js";
import { grown, sameWords, sharedWords, WORD_BYTES } from "../../support/shared-words.js";

const FIRST_SLOT_WORDS = 1 << 12;
const USUAL_LOAD = 0.6;

/** Numbers states 0, 1, 2, … by their keys, which are compared whole and never by hash alone. */
export class StateTable implements Numbering {
  readonly keys: Rows;
  /** The first state that had each key. These are the keys themselves, unless a key says less. */
  readonly states: Rows;
  readonly levels = new Levels();
  /** Pairs of a hash and one more than a number, as in hash-index.ts. */
  slots = sharedWords(FIRST_SLOT_WORDS);
  private parents = sharedWords(1 << 10);

  constructor(width: number, keyWidth: number | null) {
    this.states = new Rows(width);
    this.keys = keyWidth === null ? this.states : new Rows(keyWidth);
  }

  get size(): number {
    return this.keys.end;
  }

  /** The index counts as if it had just grown. */
  get bytes(): number {
    const { keys, states, size } = this;
    const own = keys === states ? 0 : states.start(states.end);
    return WORD_BYTES * (own + size * (keys.width + 1 + 4 / USUAL_LOAD));
  }

  parentOf(index: number): number {
    return this.parents[index];
  }

  hasKey(index: number, key: Int32Array, at = 0): boolean {
    const { keys } = this;
    return sameWords(keys.words, index * keys.width, key, at, keys.width);
  }

  /** The number of the state with this key; it is the former `size` if the state is new. */
  add(
    keys: Int32Array,
    keyAt: number,
    hash: number,
    states: Int32Array,
    at: number,
    parent: number,
  ): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask)
      if (slots[slot] === hash && this.hasKey(slots[slot + 1] - 1, keys, keyAt))
        return slots[slot + 1] - 1;
    slots[slot] = hash;
    this.append(keys, keyAt, states, at, parent);
    slots[slot + 1] = this.size;
    this.spread();
    return this.size - 1;
  }

  /** Gives the next number to a new state. The caller fills its slot. */
  append(keys: Int32Array, keyAt: number, states: Int32Array, at: number, parent: number): void {
    const number = this.size;
    this.keys.append(keys, keyAt);
    if (this.keys !== this.states) this.states.append(states, at);
    if (number === this.parents.length) this.parents = grown(this.parents, number + 1);
    this.parents[number] = parent;
    this.levels.note(number, parent);
  }

  /** Makes sure that so many more states replace no array. Gives whether the index has room for them too. */
  expect(count: number): boolean {
    this.keys.expect(count);
    this.states.expect(count);
    return loadOf(this.slots, this.size + count) <= USUAL_LOAD;
  }

  /** Grows the index if it is getting full, which moves its pairs. */
  spread(): void {
    while (loadOf(this.slots, this.size) > USUAL_LOAD) this.slots = doubled(this.slots);
  }

  /** For when the ids in the keys have changed. */
  reindex(): void {
    const { slots, size } = this;
    const { words, width } = this.keys;
    slots.fill(0);
    for (let i = 0; i < size; i++)
      addPair(slots, hashOf(1, words, i * width, (i + 1) * width), i + 1);
  }

  clear(): void {
    this.slots.fill(0);
    // Clearing must not cost a narrow level what a wide one has left.
    if (loadOf(this.slots, this.size) < USUAL_LOAD / 8)
      this.slots = this.slots.subarray(0, FIRST_SLOT_WORDS);
    this.keys.restartAt(0);
    this.states.restartAt(0);
  }
}
