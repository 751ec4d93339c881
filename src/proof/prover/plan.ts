/** The dependency graph of the proof goals: which need an automatic proof, and which are proved. */
import path from "node:path";
import { subjectOf } from "../../compiler/analysis/obligations.js";
import type { CellLemma, GridRow, Grid } from "../../compiler/targets/isabelle/grid/rows.js";
import type { CellProof } from "../../tools/isabelle/search.js";
import { finishedText, withImports, type UserTheory } from "../../tools/isabelle/user-proofs.js";
import { assumedIn, cellDigest, restedOn, UNTRIED } from "./cells.js";
import type { CellsOutline, CellState, Proofs, StoredCell } from "./cells.js";

/** A row's cells, without those that say that an `optional` lemma outside `rows` never throws. */
function cellsAmong(
  row: GridRow,
  rows: Iterable<GridRow>,
  optional: readonly string[],
): CellLemma[] {
  return row.cells.filter(({ obligation }) => {
    const subject = subjectOf(obligation)?.name;
    if (subject === undefined || !optional.includes(subject)) return true;
    return [...rows].some(({ name }) => name === subject);
  });
}

export class Plan {
  /** The rows whose theorem the user has not proved. */
  readonly wanted: readonly GridRow[];
  /** The rows that a cell may assume. */
  readonly hypotheses: readonly GridRow[];
  /** The rows that can be proved only through their cells: `wanted` and the auxiliary ones. */
  readonly automatic: readonly GridRow[];
  /** The cells of those rows. */
  readonly cells: readonly CellLemma[];
  private readonly byConstant: ReadonlyMap<string, GridRow>;
  /** The theory and text of each theorem or cell that the user has proved, by name. */
  private readonly written = new Map<string, { theory: UserTheory; text: string }>();

  constructor(
    readonly grid: Grid,
    theories: readonly UserTheory[],
  ) {
    const { rows, cellsTheory } = grid;
    this.byConstant = new Map(rows.map((row) => [row.constant, row]));
    for (const name of rows.flatMap(({ goal, cells }) =>
      [goal?.theorem ?? [], cells.map((cell) => cell.name)].flat(),
    ))
      for (const theory of theories.filter(({ text }) => text.includes(name))) {
        const text = finishedText(theory, name);
        if (text !== null && !this.written.has(name)) this.written.set(name, { theory, text });
      }
    this.automatic = rows.filter(({ goal }) => !goal || !this.written.has(goal.theorem));
    this.cells = this.automatic.flatMap((row) => row.cells);
    this.wanted = this.automatic.filter(({ goal }) => goal);
    // A theory that imports the cells cannot be used by them.
    const cells = { name: cellsTheory, path: "", text: "" };
    const isAbove = (theory: UserTheory): boolean =>
      withImports(theory, [...theories, cells]).includes(cells);
    for (const [name, { theory }] of this.written) if (isAbove(theory)) this.written.delete(name);
    this.hypotheses = rows.filter(
      (row) =>
        row.kind !== "consequence" &&
        (this.automatic.includes(row) || this.written.has(row.goal?.theorem ?? "")),
    );
  }

  private canAssume = (constant: string): boolean =>
    this.hypotheses.some((row) => row.constant === constant);

  /** Whether the user has proved the row, in a theory that the cells can import. */
  readonly isGiven = (row: GridRow): boolean => this.written.has(row.goal?.theorem ?? "");

  writtenProof({ name }: CellLemma): CellProof | null {
    const text = this.written.get(name)?.text.split(/\s(?:by|proof|apply|using|unfolding)\b/)[0];
    return text === undefined
      ? null
      : { method: null, uses: assumedIn(text).filter(this.canAssume) };
  }

  /** A stored proof is kept while its digest matches. After that it is only a hint. */
  stateOf(cell: CellLemma, stored: StoredCell | undefined): CellState {
    const written = this.writtenProof(cell);
    if (written || !stored) return { proof: written, next: UNTRIED };
    const { proof, digest, earlier, next = UNTRIED } = stored;
    const isCurrent = digest === cellDigest(this.grid, cell, proof);
    if (!proof) return { proof, earlier, next: isCurrent ? next : UNTRIED };
    const isKept = isCurrent && proof.method !== null && proof.uses.every(this.canAssume);
    return isKept ? { proof, next: UNTRIED } : { proof: null, earlier: proof, next: UNTRIED };
  }

  /** The rows that the proofs of a row's cells assume, and those that it rests on. */
  usedBy(row: Pick<GridRow, "cells" | "restsOn">, proofs: Proofs): GridRow[] {
    const constants = new Set(row.cells.flatMap(({ name }) => proofs.get(name)?.uses ?? []));
    const assumed = [...constants].flatMap((constant) => this.byConstant.get(constant) ?? []);
    return [...assumed, ...restedOn(this.grid, row)];
  }

  /** The automatic rows among `roots` and their transitive dependencies, in the grid's order. */
  support(roots: readonly GridRow[], proofs: Proofs, optional: readonly string[] = []): GridRow[] {
    const found = new Set(roots);
    for (let before = 0; found.size > before;) {
      before = found.size;
      for (const row of found)
        if (this.automatic.includes(row))
          for (const used of this.usedBy(
            { ...row, cells: cellsAmong(row, found, optional) },
            proofs,
          ))
            found.add(used);
    }
    return this.automatic.filter((row) => found.has(row));
  }

  /** The cells of the support. That an `optional` lemma never throws counts only if it is used. */
  neededCells(
    roots: readonly GridRow[],
    proofs: Proofs,
    optional: readonly string[] = [],
  ): [GridRow, CellLemma][] {
    const rows = this.support(roots, proofs, optional);
    return rows.flatMap((row) =>
      cellsAmong(row, rows, optional).map((cell): [GridRow, CellLemma] => [row, cell]),
    );
  }

  /** Greatest fixed point: the rows fully proved from each other and the user's theorems. */
  proved(proofs: Proofs): GridRow[] {
    let left = this.support(this.wanted, proofs).filter(({ cells }) =>
      cells.every(({ name }) => proofs.get(name)),
    );
    for (let before = Infinity; left.length < before;) {
      const standing = new Set(left);
      before = left.length;
      left = left.filter((row) =>
        this.usedBy(row, proofs).every((used) => standing.has(used) || this.isGiven(used)),
      );
    }
    return left;
  }

  outline(proofs: Proofs): CellsOutline {
    const proved = this.proved(proofs);
    const used = new Set(proved.flatMap((row) => this.usedBy(row, proofs)));
    const given = this.grid.rows.filter((row) => used.has(row) && this.isGiven(row));
    const names = [
      ...given.map(({ goal }) => goal?.theorem),
      ...proved.flatMap(({ cells }) => cells.map(({ name }) => name)),
    ];
    const files = names.flatMap((name) => this.written.get(name ?? "")?.theory.path ?? []);
    const imports = [...new Set(files)].map((file) =>
      path.posix.join("..", file.replace(/\.thy$/, "")),
    );
    return { listed: this.support(this.wanted, proofs), proved, given, imports };
  }
}
