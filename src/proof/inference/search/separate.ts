/**
 * Weighted hitting sets by branch and bound: finds light sets of atoms that separate one row from
 * every row of a truth table. It picks an unseparated row, and branches on the atoms that differ.
 */
import { countOf, isSet, MAX_ROWS, type Row, setBit, type TruthTable } from "./table.js";

/** Receives each solution. It may refute one, by adding a row that those atoms do not separate. */
type Propose = (atoms: readonly number[]) => void;

/** This many of the nearest unseparated rows are compared, to branch on the fewest atoms. */
const ROWS_COMPARED = 6;
const MAX_NODES = 30_000;

export class Separator {
  /** Counts nodes, so that every machine gives up at the same point. */
  work = 0;
  /** The table's rows by increasing Hamming distance, then those added during the search. */
  private order: number[] = [];
  private readonly chosen: number[] = [];
  /** For each depth, the rows that the atoms so far do not separate. */
  private readonly left: Int32Array[] = [];

  constructor(
    private readonly table: TruthTable,
    private readonly row: Row,
    private readonly propose: Propose,
  ) {}

  search(weight: number, count: number): void {
    const { table, row } = this;
    const usable = row.blanks.map((word) => ~word);
    const distances = table.rows.map((other) => countOf(this.difference(other, usable)));
    this.work += distances.length >> 4;
    if (distances.includes(0)) return;
    this.order = [...distances.keys()].sort((a, b) => distances[a] - distances[b]);
    for (let depth = 0; depth <= count; depth++) this.left[depth] = new Int32Array(MAX_ROWS >> 5);
    for (const index of this.order) setBit(this.left[0], index);
    this.branch(usable, weight, count);
  }

  private difference({ bits, blanks }: Row, among: Int32Array): Int32Array {
    const own = this.row.bits;
    const result = new Int32Array(among.length);
    for (let i = 0; i < among.length; i++) result[i] = (bits[i] ^ own[i]) & ~blanks[i] & among[i];
    return result;
  }

  /** The allowed atoms of weight at most `room`, by binary search in the sorted atoms. */
  private fitting(allowed: Int32Array, room: number): Int32Array {
    const { atoms } = this.table;
    let [low, high] = [0, atoms.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (atoms[middle].weight <= room) low = middle + 1;
      else high = middle;
    }
    const result = allowed.slice(0, (low + 31) >> 5);
    if (low & 31) result[low >> 5] &= (1 << (low & 31)) - 1;
    return result;
  }

  /** The atoms to branch on; null if every row is separated. */
  private options(allowed: Int32Array, isLast: boolean): Int32Array | null {
    const left = this.left[this.chosen.length];
    let [best, fewest, compared]: [Int32Array | null, number, number] = [null, Infinity, 0];
    for (const index of this.order) {
      if (!isSet(left, index)) continue;
      const among: Int32Array = (isLast && best) || allowed;
      const atoms = this.difference(this.table.rows[index], among);
      const count = countOf(atoms);
      if (count < fewest) [best, fewest] = [atoms, count];
      if (fewest === 0 || (++compared >= ROWS_COMPARED && (!isLast || fewest < 3))) break;
    }
    return best;
  }

  /** Proposes the chosen atoms, and says whether that added a row to the table. */
  private isRefuted(): boolean {
    const { rows } = this.table;
    const index = rows.length;
    this.propose(this.chosen);
    if (rows.length === index) return false;
    this.order.push(index);
    for (const left of this.left.slice(0, this.chosen.length + 1)) setBit(left, index);
    return true;
  }

  private branch(given: Int32Array, room: number, count: number): void {
    const { table, chosen } = this;
    const depth = chosen.length;
    const least = table.atoms[0].weight;
    const allowed = this.fitting(given, count > 0 ? room : 0);
    const isLast = count === 1 || room < 2 * least;
    const options =
      this.options(allowed, isLast) ?? (this.isRefuted() ? this.options(allowed, isLast) : null);
    if (!options) return;
    for (let word = 0; word < options.length; word++)
      for (let rest = options[word]; rest !== 0 && ++this.work < MAX_NODES; rest &= rest - 1) {
        const atom = 32 * word + 31 - Math.clz32(rest & -rest);
        const agreeing = table.columns[atom][isSet(this.row.bits, atom) ? 1 : 0];
        const [from, to] = [this.left[depth], this.left[depth + 1]];
        for (let i = (table.rows.length - 1) >> 5; i >= 0; i--) to[i] = from[i] & agreeing[i];
        allowed[word] &= ~(rest & -rest);
        chosen.push(atom);
        this.branch(allowed, room - table.atoms[atom].weight, count - 1);
        chosen.pop();
      }
  }
}
