/** Growable arrays of 32-bit integers in shared memory. */
/// <reference lib="es2024.sharedmemory" />
import { availableMemory } from "./memory.js";

export const MAX_WORDS = 2 ** 31 - 2 ** 24;
const LAST_COPIED_WORDS = 1 << 17;
/** Node 20 lets no buffer grow further. */
const MOST_GROWN_WORDS = 1 << 30;
export const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

export const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(length * WORD_BYTES));

export const tooLarge = (): RangeError =>
  new RangeError("Invalid typed array length: a table is full");

/**
 * A large array is growable in place, since a copy would double its memory for a moment. It only
 * reserves the addresses: committed memory would make starting a child process fail.
 */
function newBuffer(length: number): SharedArrayBuffer {
  const most = Math.min(Math.floor(availableMemory() / WORD_BYTES), MOST_GROWN_WORDS);
  try {
    if (length > LAST_COPIED_WORDS && most > length)
      return new SharedArrayBuffer(length * WORD_BYTES, { maxByteLength: most * WORD_BYTES });
  } catch {
    // The system limits what may be reserved.
  }
  return new SharedArrayBuffer(length * WORD_BYTES);
}

/** An array whose length is fixed is faster than one that follows its buffer's. */
const wordsOf = (buffer: ArrayBufferLike): Int32Array =>
  new Int32Array(buffer, 0, buffer.byteLength / WORD_BYTES);

/** `words` itself if it is long enough, or else a longer array with the same contents. */
export function grown(words: Int32Array, needed: number): Int32Array {
  if (needed <= words.length) return words;
  if (needed > MAX_WORDS) throw tooLarge();
  const buffer = words.buffer as SharedArrayBuffer;
  if (needed * WORD_BYTES <= buffer.byteLength) return wordsOf(buffer);
  const length = Math.min(2 * needed, MAX_WORDS);
  if (buffer.growable && needed * WORD_BYTES <= buffer.maxByteLength) {
    buffer.grow(Math.min(length * WORD_BYTES, buffer.maxByteLength));
    return wordsOf(buffer);
  }
  const longer = wordsOf(newBuffer(length));
  longer.set(words);
  return longer;
}

export function sameWords(
  a: Int32Array,
  atA: number,
  b: Int32Array,
  atB: number,
  length: number,
): boolean {
  for (let i = 0; i < length; i++) if (a[atA + i] !== b[atB + i]) return false;
  return true;
}

export function copyWords(
  from: Int32Array,
  at: number,
  to: Int32Array,
  toAt: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) to[toAt + i] = from[at + i];
}
