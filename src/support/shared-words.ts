/** Arrays of 32-bit integers in shared memory. */

/** The most that a 32-bit offset can reach, with some slack. */
export const MAX_WORDS = 2 ** 31 - 2 ** 24;
export const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

export const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(length * WORD_BYTES));

export const tooLarge = (): RangeError =>
  new RangeError("Invalid typed array length: a table is full");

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
