/** Holds each value once, in one array of integers. See src/targets/fast/layout.ts. */
import { withRoom } from "../runtime/tuple-table.js";
import * as layout from "../targets/fast/layout.js";
import { HashIndex, hashOf } from "./hash-index.js";

// V8 treats a module's own constants as such, but not those that it imports.
const { ARRAY, ATOM, KIND_BITS, KIND_MASK, MAP, RECORD, SET } = layout;

const SMALL = 2 ** 30;
const MAX_WORDS = 2 ** 31 - 2;
const INSERTION_SORTED = 24;

export type AtomValue = null | boolean | number | string;

/** Thrown where the model is partial. The plain run then says why. */
export class Partiality extends Error {}

export function fail(): never {
  throw new Partiality("an operation has no value");
}

export class Heap {
  /** Any call that makes a value may replace this array. */
  words: Int32Array = new Int32Array(1 << 14);
  /** Values are built from the parts that were pushed here, from some base up to `top`. */
  stack: Int32Array = new Int32Array(1 << 10);
  top = 0;
  size = 0;
  readonly atoms: AtomValue[] = [];
  /** The sorted field names of each kind of record. */
  readonly shapes: (readonly string[])[] = [];
  private readonly shapeKeys: string[] = [];
  private readonly shapeNumbers = new Map<string, number>();
  private readonly atomIds = new Map<AtomValue, number>();
  private readonly index = new HashIndex();

  constructor() {
    for (const atom of [null, false, true]) this.atom(atom);
  }

  atom(atom: AtomValue): number {
    let id = this.atomIds.get(atom);
    if (id === undefined) {
      id = this.append(((this.atoms.push(atom) - 1) << KIND_BITS) | ATOM, this.top, this.top);
      this.atomIds.set(atom, id);
    }
    return id;
  }

  integer(value: number): number {
    if (value < SMALL && value >= -SMALL) return (value << 1) | 1;
    return Number.isSafeInteger(value) ? this.atom(value) : fail();
  }

  number(id: number): number {
    return id & 1 ? id >> 1 : (this.atoms[this.count(id)] as number);
  }

  count(id: number): number {
    return this.words[id] >> KIND_BITS;
  }

  kind(id: number): number {
    return id & 1 ? ATOM : this.words[id] & KIND_MASK;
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
    const { stack, top, words, index } = this;
    this.top = base;
    const hash = hashOf(header, stack, base, top);
    const { slots, mask } = index;
    let slot = (hash << 1) & mask;
    for (let id = slots[slot + 1]; id !== 0; slot = (slot + 2) & mask, id = slots[slot + 1]) {
      if (slots[slot] !== hash || words[id] !== header) continue;
      let i = base;
      while (i < top && words[id + 1 + i - base] === stack[i]) i++;
      if (i === top) return id;
    }
    const id = this.append(header, base, top);
    index.fill(slot, hash, id);
    return id;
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
    const left = a & 1 ? a >> 1 : this.atoms[this.count(a)];
    const right = b & 1 ? b >> 1 : this.atoms[this.count(b)];
    if (left === null || right === null) return left === null ? -1 : 1;
    if (typeof left !== typeof right) return typeof left < typeof right ? -1 : 1;
    return left < right ? -1 : 1;
  }

  private append(header: number, base: number, top: number): number {
    const id = this.size;
    const end = id + 1 + top - base;
    if (end > MAX_WORDS) throw new RangeError("Invalid typed array length: the heap is full");
    if (end > this.words.length) this.words = withRoom(this.words, end);
    const { words, stack } = this;
    words[id] = header;
    for (let i = base; i < top; i++) words[id + 1 + i - base] = stack[i];
    this.size = end + (end & 1);
    return id;
  }
}
