/** Lock-free hash-consing. A thread allocates from its own chunk, and publishes a value by CAS. */
import { Own } from "../../../../compiler/targets/fast/layout";
import { Counter, HeapLoad } from "../../offsets";
import { gapFrom, hashOf, rehash } from "../hash-index";
import { addressOf, claimWord, copyWords, sameWords, setWord, sharedWord, word } from "../words";
import { counters, overflow, own, slots, slotsEnd, valuesEnd } from "./host";
import { popTo, top } from "./stack";

const CHUNK_WORDS = 1 << 10;
/** A thread reserves entries of the hash index this many at a time. */
const ENTRIES_AT_ONCE = 32;

/** The free range of this thread's chunk, and how many reserved index entries it has left. */
let next = 0;
let end = 0;
let entriesLeft = 0;

function slotWords(): i32 {
  return word(counters + Counter.slotWords);
}

export function isFullerThan(load: i32): bool {
  return (word(counters + Counter.slotsTaken) as i64) * 20 > (slotWords() as i64) * load;
}

function rehashAll(newWords: i32, limit: i32): void {
  const gap = gapFrom(slots, slotWords(), 0);
  rehash(slots, slotWords(), newWords, gap, gap + slotWords(), limit);
}

/** Doubles the hash index. No other thread may be using the heap. */
export function growIndex(): void {
  const words = slotWords();
  if (2 * words > slotsEnd - slots) overflow();
  rehashAll(2 * words, i32.MAX_VALUE);
  setWord(counters + Counter.slotWords, 2 * words);
}

/** Removes the values with ids from `id` on from the hash index. */
export function dropFrom(id: i32): void {
  rehashAll(slotWords(), id);
}

export function leaveChunk(): void {
  next = end = entriesLeft = 0;
}

function takeChunk(length: i32): void {
  if (length > valuesEnd - word(counters + Counter.wordsTaken)) overflow();
  const start = atomic.add<i32>(addressOf(counters + Counter.wordsTaken), length);
  if (start + length > valuesEnd) overflow();
  next = start;
  end = start + length;
}

/** Reserves `length` words from `next` on, and one entry of the index. */
function makeRoom(length: i32): void {
  if (next + length > end) takeChunk(max(CHUNK_WORDS, length + (length & 1)));
  if (entriesLeft > 0) return;
  atomic.add<i32>(addressOf(counters + Counter.slotsTaken), ENTRIES_AT_ONCE);
  if (word(own + Own.isShared) === 0 && isFullerThan(HeapLoad.usual)) growIndex();
  if (isFullerThan(HeapLoad.most)) overflow();
  entriesLeft = ENTRIES_AT_ONCE;
}

/** Ids are even, so an odd length is rounded up. */
function take(length: i32): i32 {
  const id = next;
  next += length + (length & 1);
  entriesLeft--;
  return id;
}

/** Allocates a value with no parts, which is not entered in the hash index. */
export function literal(header: i32): i32 {
  makeRoom(1);
  setWord(next, header);
  return take(1);
}

/** The id of the value with this header and the parts from `base` on, which are popped. */
export function intern(header: i32, base: i32): i32 {
  const count = top() - base;
  if (next + count >= end || entriesLeft === 0) makeRoom(1 + count);
  popTo(base);
  const hash = hashOf(header, base, count);
  const mask = slotWords() - 1;
  let slot = (hash << 1) - 2;
  while (true) {
    slot = (slot + 2) & mask;
    // Another thread writes the hash only after it has claimed the slot.
    const known = word(slots + slot);
    if (known !== hash && known !== 0) continue;
    let id = sharedWord(slots + slot + 1);
    if (id === 0) {
      setWord(next, header);
      copyWords(base, next + 1, count);
      // Allocate before publishing, since the stack may overflow at any call in between.
      const mine = take(1 + count);
      id = claimWord(slots + slot + 1, mine);
      if (id === 0) {
        setWord(slots + slot, hash);
        return mine;
      }
      next = mine;
      entriesLeft++;
    }
    if (word(id) === header && sameWords(id + 1, base, count)) return id;
  }
}
