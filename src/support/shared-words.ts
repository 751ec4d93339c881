/** Arrays of integers that all threads can use. */
import { availableMemory } from "./memory.js";

export const MAX_WORDS = 2 ** 31 - 2 ** 24;
const LAST_COPIED_WORDS = 1 << 17;
export const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

export const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(length * WORD_BYTES));

export const tooLarge = (): RangeError =>
  new RangeError("Invalid typed array length: a table is full");

/**
 * A copy doubles the memory in use for a moment, whereas pages that are never written cost nothing.
 * A large array therefore asks at once for all that it may ever get. Windows would charge for that.
 */
function reserved(needed: number): Int32Array {
  const stride = Math.min(4 * needed, MAX_WORDS);
  const most = Math.min(Math.floor(availableMemory() / 2 / WORD_BYTES), MAX_WORDS);
  try {
    if (needed > LAST_COPIED_WORDS && most > stride && process.platform !== "win32")
      return sharedWords(most);
  } catch {
    // The system limits what may be reserved.
  }
  return sharedWords(stride);
}

/** `words` itself if it is long enough, or else a longer array with the same contents. */
export function grown(words: Int32Array, needed: number): Int32Array {
  if (needed <= words.length) return words;
  if (needed > MAX_WORDS) throw tooLarge();
  if (needed * WORD_BYTES <= words.buffer.byteLength) return new Int32Array(words.buffer);
  const longer = reserved(needed);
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
