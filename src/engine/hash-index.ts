const MAX_SLOT_WORDS = 2 ** 30;

export function hashOf(seed: number, words: Int32Array, from: number, to: number): number {
  let hash = seed;
  for (let i = from; i < to; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Open addressing over pairs of a hash and a positive number. A hash only narrows the search: the
 * owner compares what the number stands for. It starts at `(hash << 1) & mask` and goes on by 2.
 */
export class HashIndex {
  slots = new Int32Array(1 << 12);
  mask = this.slots.length - 1;
  private used = 0;

  /** Takes the empty slot at which a search ended. */
  fill(slot: number, hash: number, entry: number): void {
    this.slots[slot] = hash;
    this.slots[slot + 1] = entry;
    if (++this.used > 0.35 * this.slots.length) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    if (old.length === MAX_SLOT_WORDS)
      throw new RangeError("Invalid typed array length: the table is full");
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = (old[i] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
    this.slots = slots;
    this.mask = mask;
  }
}
