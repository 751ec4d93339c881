/** Holds each value once, in one array of integers. See src/compiler/targets/fast/layout.ts. */
import { withRoom } from "../../runtime/tuple-table.js";
import * as layout from "../../compiler/targets/fast/layout.js";
import { Arena, type ArenaMemory } from "./arena.js";
import { hashOf } from "./hash-index.js";

// V8 treats a module's own constants as such, but not those that it imports.
const { ARRAY, ATOM, KIND_BITS, KIND_MASK, MAP, RECORD, SET } = layout;

const SMALL = 2 ** 30;
/** The header of an integer that is not small. Its parts are its high and its low half. */
const LARGE = (-1 << KIND_BITS) | ATOM;
const HALF = 2 ** 26;
const INSERTION_SORTED = 24;

export type Literal = null | boolean | string;

/** What the counts in headers stand for. It is fixed once a program is compiled. */
export interface Vocabulary {
  readonly literals: readonly Literal[];
  readonly shapes: readonly (readonly string[])[];
}

/** What another thread needs to use a heap. */
export interface SharedHeap extends ArenaMemory, Vocabulary {}

/** Thrown where the model is partial. The plain run then says why. */
export class Partiality extends Error {}

export function fail(): never {
  throw new Partiality("an operation has no value");
}

export class Heap extends Arena {
  /** Values are built from the parts that were pushed here, from some base up to `top`. */
  stack: Int32Array = new Int32Array(1 << 10);
  top = 0;
  /** The sorted field names of each kind of record. */
  readonly shapes: (readonly string[])[] = [];
  private readonly shapeKeys: string[] = [];
  private readonly shapeNumbers = new Map<string, number>();
  readonly literals: Literal[] = [];
  private readonly literalIds = new Map<Literal, number>();

  /** Given another heap's vocabulary, this one has the same headers; given its memory too, the same ids. */
  constructor(like: Vocabulary | SharedHeap = { literals: [null, false, true], shapes: [] }) {
    super("words" in like ? like : undefined);
    for (const names of like.shapes) this.recordHeader(names);
    for (const literal of like.literals)
      if (this.isShared) this.literals.push(literal);
      else this.literal(literal);
  }

  literal(literal: Literal): number {
    let id = this.literalIds.get(literal);
    if (id === undefined) {
      this.makeRoom(1);
      this.literalIds.set(literal, (id = this.next));
      this.words[id] = ((this.literals.push(literal) - 1) << KIND_BITS) | ATOM;
      this.take(1);
    }
    return id;
  }

  integer(value: number): number {
    return value < SMALL && value >= -SMALL ? (value << 1) | 1 : this.large(value);
  }

  number(id: number): number {
    return id & 1 ? id >> 1 : (this.words[id + 1] >> 1) * HALF + (this.words[id + 2] >> 1);
  }

  /** The value of an id of the kind ATOM. */
  atom(id: number): Literal | number {
    return id & 1 || this.words[id] === LARGE ? this.number(id) : this.literals[this.count(id)];
  }

  count(id: number): number {
    return this.words[id] >> KIND_BITS;
  }

  kind(id: number): number {
    return id & 1 ? ATOM : this.words[id] & KIND_MASK;
  }

  /** How many ids follow this header. Only a literal has an atom's header and no parts. */
  partsUnder(header: number): number {
    const kind = header & KIND_MASK;
    if (kind === ATOM) return header === LARGE ? 2 : 0;
    return kind === RECORD ? this.shapes[header >> KIND_BITS].length : header >> KIND_BITS;
  }

  isLiteral(header: number): boolean {
    return (header & KIND_MASK) === ATOM && header !== LARGE;
  }

  /** As `intern`, for the header of any value. */
  assemble(header: number, base: number): number {
    if (!this.isLiteral(header)) return this.intern(header, base);
    return this.literal(this.literals[header >> KIND_BITS]);
  }

  recordHeader(names: readonly string[]): number {
    const key = JSON.stringify(names);
    let shape = this.shapeNumbers.get(key);
    if (shape === undefined) {
      this.shapeNumbers.set(key, (shape = this.shapes.push(names) - 1));
      this.shapeKeys.push(key);
    }
    return (shape << KIND_BITS) | RECORD;
  }

  push(id: number): void {
    if (this.top === this.stack.length) this.stack = withRoom(this.stack, this.top + 1);
    this.stack[this.top++] = id;
  }

  /** Pushes the parts of a collection, from its part `from` up to its part `to`. */
  pushParts(id: number, from = 0, to = this.count(id)): void {
    const end = this.top + to - from;
    if (end > this.stack.length) this.stack = withRoom(this.stack, end);
    const { stack, words } = this;
    for (let i = this.top, at = id + 1 + from; i < end; i++, at++) stack[i] = words[at];
    this.top = end;
  }

  /** The id of the value with this header and the parts from `base` on, which are popped. */
  intern(header: number, base: number): number {
    const { stack, top } = this;
    const length = 1 + top - base;
    if (!this.hasRoom(length)) this.makeRoom(length);
    const { words, slots, next } = this;
    const hash = hashOf(header, stack, base, top);
    const mask = slots.length - 1;
    this.top = base;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      // Read once: another thread writes the hash only after it has claimed the slot.
      const known = slots[slot];
      if (known !== hash && known !== 0) continue;
      let id = Atomics.load(slots, slot + 1);
      if (id === 0) {
        words[next] = header;
        for (let i = base; i < top; i++) words[next + 1 + i - base] = stack[i];
        id = Atomics.compareExchange(slots, slot + 1, 0, next);
      }
      if (id === 0) {
        slots[slot] = hash;
        this.take(length);
        return next;
      }
      if (words[id] !== header) continue;
      let i = base;
      while (i < top && words[id + 1 + i - base] === stack[i]) i++;
      if (i === top) return id;
    }
  }

  array(base: number): number {
    return this.intern(((this.top - base) << KIND_BITS) | ARRAY, base);
  }

  map(base: number): number {
    return this.intern(((this.top - base) << KIND_BITS) | MAP, base);
  }

  /** The parts must be distinct and in order. */
  set(base: number): number {
    return this.intern(((this.top - base) << KIND_BITS) | SET, base);
  }

  /** The parts must be some of the elements of `whole`, in order. */
  subset(base: number, whole: number): number {
    if (this.top - base < this.count(whole)) return this.set(base);
    this.top = base;
    return whole;
  }

  unsortedSet(base: number): number {
    const { stack, top } = this;
    if (top - base > INSERTION_SORTED) stack.subarray(base, top).sort((a, b) => this.compare(a, b));
    let end = base;
    for (let i = base; i < top; i++) {
      const id = stack[i];
      let place = end;
      while (place > base && this.compare(stack[place - 1], id) > 0) place--;
      if (place > base && stack[place - 1] === id) continue;
      for (let j = end++; j > place; j--) stack[j] = stack[j - 1];
      stack[place] = id;
    }
    this.top = end;
    return this.set(base);
  }

  /** The runtime's order of values, so that both engines visit a set alike. */
  compare(a: number, b: number): number {
    if (a === b) return 0;
    if (a & b & 1) return a < b ? -1 : 1;
    const kind = this.kind(a);
    if (kind !== this.kind(b)) return kind - this.kind(b);
    if (kind === ATOM) return this.compareAtoms(a, b);
    const countA = this.count(a);
    const countB = this.count(b);
    if (kind === RECORD && countA !== countB)
      return this.shapeKeys[countA] < this.shapeKeys[countB] ? -1 : 1;
    const { words } = this;
    const shared = kind === RECORD ? this.shapes[countA].length : Math.min(countA, countB);
    for (let i = 1; i <= shared; i++)
      if (words[a + i] !== words[b + i]) return this.compare(words[a + i], words[b + i]);
    return countA - countB;
  }

  /** Only values of one type are compared, but one of them may be null. */
  private compareAtoms(a: number, b: number): number {
    const left = this.atom(a);
    const right = this.atom(b);
    if (left === null || right === null) return left === null ? -1 : 1;
    if (typeof left !== typeof right) return typeof left < typeof right ? -1 : 1;
    return left < right ? -1 : 1;
  }

  private large(value: number): number {
    if (!Number.isSafeInteger(value)) fail();
    const high = Math.floor(value / HALF);
    this.push(this.integer(high));
    this.push(this.integer(value - high * HALF));
    return this.intern(LARGE, this.top - 2);
  }
}
