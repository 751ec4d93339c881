/** MurmurHash3's 32-bit finaliser: each bit of the result depends on all bits of the word. */
export function fmix32(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
