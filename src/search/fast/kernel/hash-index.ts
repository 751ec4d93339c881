/**
 * Open addressing over pairs of a hash and a number that is not 0. A hash only narrows the search: the
 * owner compares what the number stands for. It starts at `(hash << 1) & mask` and goes on by 2.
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

/**
 * Gives the index as many words as before or twice as many, and keeps the pairs whose numbers are below a
 * limit. It starts at a gap and goes round, so no pair is put behind one that has yet to move.
 */
export function refit(slots: i32, words: i32, newWords: i32, limit: i32): void {
  // A page that is read before it is written costs the system twice.
  clearWords(slots + words, newWords - words);
  let gap = 0;
  while (word(slots + gap + 1) !== 0) gap += 2;
  for (let i = gap; i < gap + words; i += 2) {
    const slot = slots + (i & (words - 1));
    const hash = word(slot);
    const number = word(slot + 1);
    if (number === 0) continue;
    store<u64>(addressOf(slot), 0);
    if (number < limit) addPair(slots, newWords - 1, hash, number);
  }
}
