/** A hash table of integer tuples in flat arrays: the table of hash-consing, and of visited states. */
const INITIAL_SLOTS = 1 << 10;

function hashOf(parts: Int32Array, from: number, to: number): number {
  let hash = to - from;
  for (let i = from; i < to; i++) {
    hash = Math.imul(hash ^ parts[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** `array` itself if it has room for `length` numbers, or else a larger copy. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.max(length, Math.ceil(array.length * 1.5)));
  larger.set(array);
  return larger;
}

/**
 * Numbers tuples of integers 0, 1, 2, … in the order in which they are first added. Tuples are
 * compared whole, never by hash alone, and are kept outside the JavaScript heap.
 */
export class TupleTable {
  size = 0;
  /** Tuple `i` is `parts[starts[i]]` up to `parts[starts[i + 1]]`. Adding may replace both. */
  parts: Int32Array = new Int32Array(INITIAL_SLOTS);
  starts: Int32Array = new Int32Array(INITIAL_SLOTS);
  /** Open addressing; a slot holds a hash, and a tuple's number plus one. */
  private slots = new Int32Array(2 * INITIAL_SLOTS);

  /** The number of the tuple `source[from..to)`, or -1. */
  find(source: Int32Array, from = 0, to = source.length): number {
    return this.slots[this.slotOf(hashOf(source, from, to), source, from, to) + 1] - 1;
  }

  /** The number of the tuple `source[from..to)`; it is the former `size` if the tuple is new. */
  add(source: Int32Array, from = 0, to = source.length): number {
    const hash = hashOf(source, from, to);
    const slot = this.slotOf(hash, source, from, to);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;

    const start = this.starts[this.size];
    const end = start + to - from;
    if (end > 0x7fffffff) throw new RangeError("Invalid typed array length: the table is full");
    if (end > this.parts.length) this.parts = withRoom(this.parts, end);
    if (this.size + 2 > this.starts.length) this.starts = withRoom(this.starts, this.size + 2);
    const { parts } = this;
    for (let i = from; i < to; i++) parts[start + i - from] = source[i];
    this.starts[++this.size] = end;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size * 3 > this.slots.length) this.rehash(2 * this.slots.length);
    return this.size - 1;
  }

  /** Forgets all tuples but the first `size`. Their parts stay in place until others are added. */
  truncate(size: number): void {
    this.size = size;
    this.rehash(this.slots.length);
  }

  private slotOf(hash: number, source: Int32Array, from: number, to: number): number {
    const { slots, parts, starts } = this;
    const mask = slots.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return slot;
      if (slots[slot] !== hash) continue;
      const start = starts[entry - 1];
      if (starts[entry] - start !== to - from) continue;
      let i = from;
      while (i < to && parts[start + i - from] === source[i]) i++;
      if (i === to) return slot;
    }
  }

  private rehash(length: number): void {
    const old = this.slots;
    const slots = new Int32Array(length);
    const mask = slots.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0 || old[i + 1] > this.size) continue;
      let slot = (old[i] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
    this.slots = slots;
  }
}
