/**
 * Hash-consing of the model's values in one array of 32-bit words, so that equal values have equal
 * ids. compiler/targets/fast/layout.ts has the encoding.
 */
import * as layout from "../../compiler/targets/fast/layout.js";
import { Arena, overflow } from "./arena.js";
import { type HeapPlan, MOST_SYMBOLS, planHeap } from "./heap-plan.js";
import { SymbolInfo } from "./offsets.js";

// V8 constant-folds a module's own constants, but not imported ones.
const { ATOM, HALF_BITS, KIND_BITS, KIND_MASK, LARGE, RECORD, TEXT } = layout;

const SMALL = 2 ** 30;

export type HeapLiteral = null | boolean | string;

/** The literals and record shapes that headers refer to by number. Fixed after compilation. */
export interface HeapTables {
  readonly literals: readonly HeapLiteral[];
  readonly shapes: readonly (readonly string[])[];
  /** Set if no string is a literal: each is a TEXT, so that compiled code can build and read it. */
  readonly spellsStrings?: true;
}

export const FIRST_TABLES: HeapTables = { literals: [null, false, true], shapes: [] };

/** What another thread needs to use a heap. */
export interface SharedHeap extends HeapTables {
  readonly plan: HeapPlan;
  readonly thread: number;
}

/** A sort key that gives the runtime's order of literals: null, the Booleans, and then strings. */
const keyOf = (literal: HeapLiteral): string =>
  literal === null ? "" : `${typeof literal} ${literal}`;

export class Heap extends Arena {
  /** The sorted field names of each kind of record. */
  readonly shapes: (readonly string[])[] = [];
  private readonly shapeNumbers = new Map<string, number>();
  readonly literals: HeapLiteral[] = [];
  readonly spellsStrings?: true;
  private readonly literalIds = new Map<HeapLiteral, number>();
  /** The sort key and number of each literal, and of each shape, in sorted order. */
  private readonly ranked: Record<number, [string, number][]> = {
    [SymbolInfo.literalRank]: [],
    [SymbolInfo.shapeRank]: [],
  };

  /** Makes a new heap with the given `HeapTables`, or another thread's view of a `SharedHeap`. */
  constructor(like: HeapTables | SharedHeap = FIRST_TABLES) {
    super("plan" in like ? like.plan : planHeap(), "plan" in like ? like.thread : 0);
    this.spellsStrings = like.spellsStrings;
    if ("plan" in like) [this.shapes, this.literals] = [[...like.shapes], [...like.literals]];
    else {
      for (const names of like.shapes) this.recordHeader(names);
      for (const literal of like.literals) this.literal(literal);
    }
  }

  get tables(): HeapTables {
    const { literals, shapes, spellsStrings } = this;
    return { literals, shapes, ...(spellsStrings && { spellsStrings }) };
  }

  literal(literal: HeapLiteral): number {
    if (this.spellsStrings && typeof literal === "string") return this.spelt(literal);
    let id = this.literalIds.get(literal);
    if (id === undefined) {
      const number = this.literals.push(literal) - 1;
      this.rank(SymbolInfo.literalRank, number, keyOf(literal));
      this.literalIds.set(literal, (id = this.kernel.literal((number << KIND_BITS) | ATOM)));
    }
    return id;
  }

  integer(value: number): number {
    return value < SMALL && value >= -SMALL ? (value << 1) | 1 : this.kernel.exact(value);
  }

  /** The value of an id of the kind ATOM. */
  atom(id: number): HeapLiteral | number {
    const { words } = this;
    if (id & 1) return id >> 1;
    if ((words[id] & KIND_MASK) === TEXT) return this.textOf(id);
    if (words[id] !== LARGE) return this.literals[this.count(id)];
    return (words[id + 1] >> 1) * 2 ** HALF_BITS + (words[id + 2] >> 1);
  }

  count(id: number): number {
    return this.words[id] >> KIND_BITS;
  }

  /** Every string counts as an ATOM, however it is stored. */
  kind(id: number): number {
    const kind = id & 1 ? ATOM : this.words[id] & KIND_MASK;
    return kind === TEXT ? ATOM : kind;
  }

  /** The number of ids that follow this header. A literal has none, and a large integer two. */
  partsUnder(header: number): number {
    const kind = header & KIND_MASK;
    if (kind === ATOM) return header === LARGE ? 2 : 0;
    return kind === RECORD ? this.shapes[header >> KIND_BITS].length : header >> KIND_BITS;
  }

  isLiteral(header: number): boolean {
    return (header & KIND_MASK) === ATOM && header !== LARGE;
  }

  /** The id of the value with this header and the parts from `base` on, which are popped. */
  assemble(header: number, base: number): number {
    if (!this.isLiteral(header)) return this.kernel.intern(header, base);
    return this.literal(this.literals[header >> KIND_BITS]);
  }

  recordHeader(names: readonly string[]): number {
    const key = JSON.stringify(names);
    let shape = this.shapeNumbers.get(key);
    if (shape === undefined) {
      this.shapeNumbers.set(key, (shape = this.shapes.push(names) - 1));
      this.rank(SymbolInfo.shapeRank, shape, key);
      this.setSymbolInfo(shape, SymbolInfo.shapeSize, names.length);
    }
    return (shape << KIND_BITS) | RECORD;
  }

  pushParts(id: number): void {
    const { words } = this;
    for (let i = 1, parts = this.partsUnder(words[id]); i <= parts; i++) this.push(words[id + i]);
  }

  private spelt(text: string): number {
    const base = this.top;
    for (let i = 0; i < text.length; i++) this.push(this.integer(text.charCodeAt(i)));
    return this.kernel.text(base);
  }

  private textOf(id: number): string {
    const units = this.words.subarray(id + 1, id + 1 + this.count(id));
    return Array.from(units, (unit) => String.fromCharCode(unit >> 1)).join("");
  }

  /** The kernel cannot read literals or names, so it compares literals and shapes by their sorted rank. */
  private rank(part: SymbolInfo, number: number, key: string): void {
    if (number === MOST_SYMBOLS) overflow();
    const ranked = this.ranked[part];
    let place = ranked.length;
    for (; place > 0 && ranked[place - 1][0] > key; place--)
      this.setSymbolInfo((ranked[place] = ranked[place - 1])[1], part, place);
    ranked[place] = [key, number];
    this.setSymbolInfo(number, part, place);
  }

  private setSymbolInfo(number: number, part: SymbolInfo, value: number): void {
    this.words[this.plan.symbols + number * SymbolInfo.words + part] = value;
  }
}
