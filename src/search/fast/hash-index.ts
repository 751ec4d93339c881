/**
 * Open addressing over pairs of a hash and a positive number. A hash only narrows the search: the
 * owner compares what the number stands for. It starts at `(hash << 1) & mask` and goes on by 2.
 */
import { grown } from "../../support/shared-words.js";

export function hashOf(seed: number, words: Int32Array, from: number, to: number): number {
  let hash = seed;
  for (let i = from; i < to; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Each bit of the result depends on all bits of the word. */
export function stirred(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** The share of the slots that this many pairs fill. */
export const loadOf = (slots: Int32Array, pairs: number): number => (2 * pairs) / slots.length;

export function addPair(slots: Int32Array, hash: number, number: number): void {
  const mask = slots.length - 1;
  let slot = (hash << 1) & mask;
  while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = number;
}

/**
 * Twice as many slots with the same pairs, in the same memory where that has room. A pair moves
 * back, or into the new half. Only those before the first gap may have wrapped round, so they wait.
 */
export function doubled(old: Int32Array): Int32Array {
  const slots = grown(old, 2 * old.length).subarray(0, 2 * old.length);
  let gap = 0;
  while (slots[gap + 1] !== 0) gap += 2;
  const waiting = slots.slice(0, gap);
  slots.fill(0, 0, gap);
  for (let i = gap; i < old.length; i += 2) {
    const hash = slots[i];
    const number = slots[i + 1];
    if (number === 0) continue;
    slots[i] = slots[i + 1] = 0;
    addPair(slots, hash, number);
  }
  for (let i = 0; i < gap; i += 2) addPair(slots, waiting[i], waiting[i + 1]);
  return slots;
}
