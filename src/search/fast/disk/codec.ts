/**
 * Canonical serialisation of states: equal rows get equal bytes, whatever their ids in the heap. A
 * value is its dictionary code, or else its header and its parts. As the dictionary fills it stops
 * taking whole fields, then their elements, and finally any value, so it stays within its budget.
 */
import { NONE } from "../../../compiler/targets/fast/layout.js";
import { Dictionary } from "../dictionary.js";
import type { Heap } from "../heap.js";
import { Bytes } from "./log-file.js";

/**
 * A value's nesting depth within its row. `passing` is for the fields of a queued state that is not
 * its own key; those get no dictionary code.
 */
export const DEPTH = { passing: 0, field: 1, element: 2, deeper: 3 } as const;
/** For each depth, the share of the dictionary's budget at which it stops adding entries. */
const CLOSES_AT = [0, 0.4, 0.75, 1];
const OPEN = 2 ** 31 - 1;
/** The token before a value's header and parts. Any other is a small integer or twice a code. */
const SPELT_OUT = 2;
const MOST_TOKEN_BYTES = 5;

/** Encodes and decodes rows. `bytes` holds the encoding of the row that was written last. */
export class Codec extends Bytes {
  readonly dictionary: Dictionary;
  /** For each depth, the exclusive upper bound on the codes that may be used. */
  readonly limits = [0, OPEN, OPEN, OPEN];
  length = 0;
  private input: Uint8Array = this.bytes;
  private at = 0;

  constructor(
    private readonly heap: Heap,
    private readonly mostBytes: number,
  ) {
    super();
    this.dictionary = new Dictionary(heap, mostBytes);
  }

  write(from: Int32Array, at: number, width: number, depth: number): void {
    const { limits, dictionary } = this;
    const before = dictionary.nextCode;
    this.length = 0;
    for (let i = 0; i < width; i++) this.writeValue(from[at + i], depth);
    if (dictionary.nextCode === before) return;
    for (let level = DEPTH.field; level < limits.length; level++)
      if (limits[level] === OPEN && dictionary.bytes > CLOSES_AT[level] * this.mostBytes)
        limits[level] = dictionary.nextCode;
  }

  /** Whether `other` has the last row's bytes at `at`. The encoding is prefix-free. */
  isAt(other: Uint8Array, at: number): boolean {
    for (let i = 0; i < this.length; i++) if (this.bytes[i] !== other[at + i]) return false;
    return true;
  }

  read(input: Uint8Array, at: number, into: Int32Array, to: number, width: number): void {
    this.input = input;
    this.at = at;
    for (let i = 0; i < width; i++) into[to + i] = this.readValue();
  }

  private writeValue(id: number, depth: number): void {
    if (id & 1) return this.writeToken(id);
    const { heap, dictionary } = this;
    const recent = depth === DEPTH.passing ? NONE : dictionary.recentCodeOf(id);
    if (recent !== NONE && recent < this.limits[depth]) return this.writeToken(recent << 1);
    const header = heap.words[id];
    const limit = heap.isLiteral(header) ? OPEN : this.limits[depth];
    const code = limit === 0 ? NONE : dictionary.codeOf(id, limit === OPEN);
    if (code !== NONE && code < limit) return this.writeToken(code << 1);
    this.writeToken(SPELT_OUT);
    this.writeToken(header);
    const inner = depth < DEPTH.element ? DEPTH.element : DEPTH.deeper;
    for (let i = 1, parts = heap.partsUnder(header); i <= parts; i++)
      this.writeValue(heap.words[id + i], inner);
  }

  private readValue(): number {
    const token = this.readToken();
    if (token & 1) return token;
    if (token !== SPELT_OUT) return this.dictionary.idOf(token >>> 1);
    const { heap } = this;
    const [header, base] = [this.readToken(), heap.top];
    for (let parts = heap.partsUnder(header); parts > 0; parts--) heap.push(this.readValue());
    return heap.kernel.intern(header, base);
  }

  /** Unsigned LEB128. */
  private writeToken(token: number): void {
    this.requireRoom(this.length + MOST_TOKEN_BYTES);
    const { bytes } = this;
    let rest = token;
    for (; rest >>> 7 !== 0; rest >>>= 7) bytes[this.length++] = rest | 0x80;
    bytes[this.length++] = rest;
  }

  private readToken(): number {
    for (let token = 0, shift = 0; ; shift += 7) {
      const byte = this.input[this.at++];
      token |= (byte & 0x7f) << shift;
      if (byte < 0x80) return token;
    }
  }
}
