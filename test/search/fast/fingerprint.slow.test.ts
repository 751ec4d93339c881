/**
 * The report's chance of a miss assumes that fingerprints fall at random. No test can draw enough states
 * to see 64 bits collide, so this one counts the collisions of shorter slices, against the birthday bound.
 */
import { describe, expect, test } from "vitest";
import {
  chanceOfMiss,
  fingerprint,
  weakFingerprint,
} from "../../../src/search/fast/disk/fingerprint.js";
import { fmix32 } from "../../../src/search/fast/murmur.js";
import { seededRandom } from "../../../src/support/random.js";

type Hash = typeof fingerprint;

const BITS = 21;
const STATES = 2 ** BITS;
const LONGEST = 96;
const random = seededRandom(7);
const BACKGROUND = Uint8Array.from({ length: LONGEST }, () => random() * 128);

/** Writes state number `n` over the last one, and gives its length. No two states of a family are equal. */
type Family = (n: number, bytes: Uint8Array) => number;

const FAMILIES: Record<string, Family> = {
  "seven small counters": (n, bytes) => {
    for (let i = 0; i < 7; i++) bytes[i] = 2 * ((n >> (3 * i)) & 7) + 1;
    return 7;
  },
  "one flag in each word of a long state": (n, bytes) => {
    bytes.set(BACKGROUND);
    for (let i = 0; i < BITS; i++) bytes[4 * i] ^= ((n >> i) & 1) << 7;
    return LONGEST;
  },
  "three bits set among zeros": (n, bytes) => {
    bytes.fill(0);
    for (let i = 0; i < 3; i++)
      bytes[16 * i + ((n >> (7 * i + 3)) & 15)] = 1 << ((n >> (7 * i)) & 7);
    return 48;
  },
  "the orders of ten values": (n, bytes) => {
    for (let i = 0, rest = n; i < 10; rest = Math.floor(rest / ++i)) {
      const other = rest % (i + 1);
      bytes[i] = bytes[other];
      bytes[other] = 2 * i + 1;
    }
    return 10;
  },
  "one counter in several fields": (n, bytes) => {
    for (let i = 0; i < 16; i++) bytes[i] = n >> (8 * (i & 3));
    return 16;
  },
  "a counter and a tail of zeros of any length": (n, bytes) => {
    bytes.fill(0).set([n & 0xff, (n >> 8) & 0x7f]);
    return 2 + (n >> 15);
  },
};

/** Each takes so many of the 64 bits, or of an invertible function of them. */
const SLICES: Record<string, [bits: number, (high: number, low: number) => number]> = {
  "high half": [32, (high) => high >>> 0],
  "low half": [32, (_, low) => low >>> 0],
  "alternate bits": [32, (high, low) => ((high & 0x55555555) | (low & 0xaaaaaaaa)) >>> 0],
  "difference of the halves": [32, (high, low) => (high - low) >>> 0],
  "top of each half": [36, (high, low) => (high >>> 14) * 2 ** 18 + (low >>> 14)],
  "bottom of each half": [36, (high, low) => (high & 0x3ffff) * 2 ** 18 + (low & 0x3ffff)],
  "high half and 20 more bits": [52, (high, low) => (high >>> 0) * 2 ** 20 + (low >>> 12)],
};

function equalPairs(values: Float64Array): number {
  values.sort();
  let pairs = 0;
  for (let i = 1, run = 0; i < values.length; i++)
    pairs += run = values[i] === values[i - 1] ? run + 1 : 0;
  return pairs;
}

/** The slices that collide more often than a random function's, by over five standard deviations. */
function weakSlices(hash: Hash, family: Family): string[] {
  const [bytes, prints] = [new Uint8Array(LONGEST), new Int32Array(2 * STATES)];
  for (let n = 0; n < STATES; n++) hash(bytes, family(n, bytes), prints, 2 * n);
  const values = new Float64Array(STATES);
  return Object.entries(SLICES).flatMap(([name, [bits, slice]]) => {
    for (let n = 0; n < STATES; n++) values[n] = slice(prints[2 * n], prints[2 * n + 1]);
    const [found, expected] = [equalPairs(values), chanceOfMiss(STATES) * 2 ** (64 - bits)];
    return found > expected + 5 * Math.sqrt(expected) ? [`${name}: ${found} for ${expected}`] : [];
  });
}

test.each(Object.keys(FAMILIES))("two million states of %s collide as if at random", (name) => {
  expect(weakSlices(fingerprint, FAMILIES[name])).toEqual([]);
});

describe("the count exposes a hash", () => {
  const flags = FAMILIES["one flag in each word of a long state"];

  test("that has only 36 bits, spread over 64", () => {
    const narrow: Hash = (bytes, length, into, to) => {
      fingerprint(bytes, length, into, to);
      into[to + 1] = fmix32(into[to] + fmix32(into[to + 1] & 15));
    };
    expect(weakSlices(narrow, flags)).toContainEqual(expect.stringContaining("20 more bits"));
  });

  test("that mixes the length in badly, as that of checkpoint format 2 does", () => {
    const tails = FAMILIES["a counter and a tail of zeros of any length"];
    expect(weakSlices(weakFingerprint, tails)).not.toEqual([]);
  });

  test("that is two polynomials, with a good finaliser", () => {
    const polynomial: Hash = (bytes, length, into, to) => {
      let [high, low] = [0, 0];
      for (let i = 0; i < length; i++) {
        high = Math.imul(high, 31) + bytes[i];
        low = Math.imul(low, 33) + bytes[i];
      }
      into[to] = fmix32(high);
      into[to + 1] = fmix32(low);
    };
    expect(weakSlices(polynomial, flags)).not.toEqual([]);
  });
});
