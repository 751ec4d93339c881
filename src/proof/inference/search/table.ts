/** A truth table of a prefix's atoms in sampled states, as bit vectors by row and by column. */
import { attempt, type Closures, type Thunk } from "../../../compiler/interpreter/closures.js";
import type { LemmaAtom } from "../language/prefixes.js";

export interface Row {
  readonly bits: Int32Array;
  /** The atoms that are undefined in this row. */
  readonly blanks: Int32Array;
}

export const MAX_ROWS = 6144;

export const isSet = (bits: Int32Array, i: number): boolean =>
  (bits[i >> 5] & (1 << (i & 31))) !== 0;

export function setBit(bits: Int32Array, i: number): void {
  bits[i >> 5] |= 1 << (i & 31);
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countOf(bits: Int32Array): number {
  let count = 0;
  for (let i = 0; i < bits.length; i++) count += bitCount(bits[i]);
  return count;
}

export class TruthTable {
  /** The length of a row, in words. */
  private readonly width: number;
  readonly rows: Row[] = [];
  /** For each atom, the rows in which it is not true, and those in which it is not false. */
  readonly columns: readonly (readonly [no: Int32Array, yes: Int32Array])[];
  private readonly thunks: readonly Thunk[];
  private readonly known = new Set<string>();

  constructor(
    readonly atoms: readonly LemmaAtom[],
    closures: Closures,
  ) {
    this.width = (atoms.length + 31) >> 5;
    this.thunks = atoms.map(({ test }) => closures.of(test));
    this.columns = atoms.map(() => [new Int32Array(MAX_ROWS >> 5), new Int32Array(MAX_ROWS >> 5)]);
  }

  /** Evaluates the atoms under the variables' current values. */
  read(): Row {
    const [bits, blanks] = [new Int32Array(this.width), new Int32Array(this.width)];
    this.thunks.forEach((thunk, i) => {
      const value = attempt(thunk);
      if (value === true) setBit(bits, i);
      else if (value === undefined) setBit(blanks, i);
    });
    return { bits, blanks };
  }

  /** Adds the row for the variables' current values, if it is new and there is room. */
  record(): void {
    const { rows, known } = this;
    const row = this.read();
    if (rows.length >= MAX_ROWS || known.size === known.add(`${row.bits} ${row.blanks}`).size)
      return;
    this.columns.forEach(([no, yes], atom) => {
      const isTrue = isSet(row.bits, atom);
      if (!isTrue) setBit(no, rows.length);
      if (isTrue || isSet(row.blanks, atom)) setBit(yes, rows.length);
    });
    rows.push(row);
  }
}
