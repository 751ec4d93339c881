/**
 * Open addressing over pairs of a hash and a positive number. A hash only narrows the search: the
 * owner compares what the number stands for. It starts at `(hash << 1) & mask` and goes on by 2.
 */

export function hashOf(seed: number, words: Int32Array, from: number, to: number): number {
  let hash = seed;
  for (let i = from; i < to; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Fills the empty `slots` with the pairs of `old`. */
export function rehash(old: Int32Array, slots: Int32Array): Int32Array {
  const mask = slots.length - 1;
  for (let i = 0; i < old.length; i += 2) {
    if (old[i + 1] === 0) continue;
    let slot = (old[i] << 1) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[i];
    slots[slot + 1] = old[i + 1];
  }
  return slots;
}
