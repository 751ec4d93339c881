import { expect, test } from "vitest";
import {
  chanceOfMiss,
  fingerprint,
  weakFingerprint,
} from "../../../src/search/fast/disk/fingerprint.js";

/** The bytes 0, 1, 2, … Those beyond the length that is asked for must play no part. */
const COUNTING = Uint8Array.from({ length: 32 }, (_, i) => i);

function hexOf(hash: typeof fingerprint, bytes: Uint8Array, length = bytes.length): string {
  const halves = new Int32Array(2);
  hash(bytes, length, halves, 0);
  const output = Buffer.alloc(8);
  halves.forEach((half, i) => output.writeInt32LE(half, 4 * i));
  return output.toString("hex");
}

// Checkpoints store fingerprints. With another hash, a resumed search would not find its own states.
test.each([
  [0, "218d1f59b9b83cc8"],
  [1, "be552412f8387315"],
  [2, "064f39ef7c50eb57"],
  [3, "ce0f1a45f7060679"],
  [4, "d5e78a175be52ea1"],
  [7, "ff202728b07bc684"],
  [13, "5a2352d75a0c3744"],
  [16, "7336aad25f7bf3b5"],
])("%i bytes have the fingerprint of HalfSipHash's published test vectors", (length, wanted) => {
  expect(hexOf(fingerprint, COUNTING, length)).toBe(wanted);
});

test.each([
  [0, "0000000091f44525"],
  [3, "00daa367714fb000"],
  [4, "a8c36baf66c973e0"],
  [13, "c971c81829ae5f37"],
])("%i bytes keep their fingerprint in checkpoint formats 1 and 2", (length, wanted) => {
  expect(hexOf(weakFingerprint, COUNTING, length)).toBe(wanted);
});

test("the chance of a miss is the number of pairs over 2^64", () => {
  expect([1, 2, 2 ** 32 + 1].map(chanceOfMiss)).toEqual([0, 2 ** -64, 0.5 + 2 ** -33]);
});
