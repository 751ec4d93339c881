import { fmix32 } from "../murmur.js";

/** Writes 64 bits that depend on all of the bytes, as two words from `into[to]` on. */
export function fingerprint(bytes: Uint8Array, length: number, into: Int32Array, to: number): void {
  let high = length;
  let low = 0x2545f491;
  for (let at = 0; at < length;) {
    let word = 0;
    for (const end = Math.min(at + 4, length); at < end; at++) word = (word << 8) | bytes[at];
    low = fmix32(low ^ word) + high;
    high = fmix32(high ^ low);
    low = (low + fmix32(high)) | 0;
  }
  into[to] = high;
  into[to + 1] = low;
}

/** The chance that any two of this many states have one fingerprint, if fingerprints fall at random. */
export const chanceOfMiss = (states: number): number => (states * (states - 1)) / 2 / 2 ** 64;
