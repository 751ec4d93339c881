/**
 * A hash table with linear probing, whose slots are pairs of a hash and a nonzero number. On equal
 * hashes, the caller compares the keys. A probe starts at word `(hash << 1) & mask`.
 */
import { addressOf, clearWords, setWord, word } from "./words";

const GOLDEN: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

export function hashOf(seed: i32, at: i32, count: i32): i32 {
  let hash = seed as u64;
  let from = addressOf(at);
  for (let left = count; left > 1; left -= 2, from += 8) {
    hash = (hash ^ load<u64>(from)) * GOLDEN;
    hash ^= hash >> 32;
  }
  if (count & 1) hash ^= load<u32>(from) as u64;
  return ((hash * GOLDEN) >> 32) as i32;
}

export function addPair(slots: i32, mask: i32, hash: i32, number: i32): void {
  let slot = (hash << 1) & mask;
  while (word(slots + slot + 1) !== 0) slot = (slot + 2) & mask;
  setWord(slots + slot, hash);
  setWord(slots + slot + 1, number);
}

/** The first empty slot from this one on. The result is not wrapped, so it may exceed `words`. */
export function gapFrom(slots: i32, words: i32, from: i32): i32 {
  let gap = from;
  while (word(slots + (gap & (words - 1)) + 1) !== 0) gap += 2;
  return gap;
}

/**
 * Rehashes the slots between two empty ones in place, into a table of the same or twice the size,
 * and drops numbers from `limit` on. Each pair stays in that range, of either half, so ranges can
 * be done in parallel.
 */
export function rehash(
  slots: i32,
  words: i32,
  newWords: i32,
  from: i32,
  to: i32,
  limit: i32,
): void {
  if (newWords > words) {
    clearWords(slots + words + min(from, words), min(to, words) - min(from, words));
    clearWords(slots + max(from, words), max(to, words) - max(from, words));
  }
  for (let i = from; i < to; i += 2) {
    const slot = slots + (i & (words - 1));
    const hash = word(slot);
    const number = word(slot + 1);
    if (number === 0) continue;
    store<u64>(addressOf(slot), 0);
    if (number < limit) addPair(slots, newWords - 1, hash, number);
  }
}
