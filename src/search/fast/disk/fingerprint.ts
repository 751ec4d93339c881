/** The 64-bit fingerprint of a state's bytes. It is part of the checkpoint format. */
import { fmix32 } from "../murmur.js";

/** Hashes the first `length` bytes, and writes the two halves from `into[to]` on. */
export type Fingerprint = (bytes: Uint8Array, length: number, into: Int32Array, to: number) => void;

/** The bytes 0 to 7, which is the key of the published test vectors. */
const [KEY_0, KEY_1] = [0x03020100, 0x07060504];

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** HalfSipHash-2-4 (Aumasson and Bernstein): 64 bits of output, by 32-bit arithmetic. */
export const fingerprint: Fingerprint = (bytes, length, into, to) => {
  let a = KEY_0;
  let b = KEY_1 ^ 0xee;
  let c = KEY_0 ^ 0x6c796765;
  let d = KEY_1 ^ 0x74656462;
  // Each pass absorbs one word; `last` absorbs the tail and the length; two more give the output.
  const last = length >> 2;
  for (let pass = 0; pass <= last + 2; pass++) {
    let word = pass === last ? length << 24 : 0;
    for (let i = 0, at = 4 * pass; i < 4 && at < length; i++) word |= bytes[at++] << (8 * i);
    d ^= word;
    if (pass === last + 1) c ^= 0xee;
    if (pass === last + 2) b ^= 0xdd;
    for (let rounds = pass > last ? 4 : 2; rounds > 0; rounds--) {
      a = (a + b) | 0;
      c = (c + d) | 0;
      b = rotated(b, 5) ^ a;
      d = rotated(d, 8) ^ c;
      a = (rotated(a, 16) + d) | 0;
      c = (c + b) | 0;
      d = rotated(d, 7) ^ a;
      b = rotated(b, 13) ^ c;
      c = rotated(c, 16);
    }
    a ^= word;
    if (pass > last) into[to + pass - last - 1] = b ^ d;
  }
};

/**
 * The hash of checkpoint formats 1 and 2, for the searches that resume from them. Similar states of
 * different lengths collide far more often than at random. That matters only under --fingerprints.
 */
export const weakFingerprint: Fingerprint = (bytes, length, into, to) => {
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
};

/** The birthday bound: the chance that any two of this many states have the same fingerprint. */
export const chanceOfMiss = (states: number): number => (states * (states - 1)) / 2 / 2 ** 64;
