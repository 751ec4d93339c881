/** Writes and reads NAME_Cells.thy, the theory that stores the obligations' proofs for replay. */
import { digestOf } from "../../compiler/analysis/digests.js";
import type { CellLemma, GridRow, Grid } from "../../compiler/targets/isabelle/grid/rows.js";
import { symbols } from "../../compiler/targets/isabelle/text.js";
import { fill, nest, render } from "../../compiler/targets/shared/layout.js";
import { UsageError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import { renderTemplate } from "../../support/templates.js";
import type { CellProof } from "../../tools/isabelle/search.js";

const VERSION = 1;

/** Each cell's proof by its name, or null if the cell is open. */
export type Proofs = ReadonlyMap<string, CellProof | null>;

/** Where the search goes on with an open cell: its stage, and the attempts begun in that stage. */
export interface Resumption {
  readonly stage: "quick" | "counterexample" | "thorough";
  readonly attempts: number;
}

export const UNTRIED: Resumption = { stage: "quick", attempts: 0 };

/** Hints for the next search. They are comments, which earlier releases pass over. */
export interface CellNotes {
  readonly next?: Resumption;
  /** A proof that the cell had before, which the search tries first. */
  readonly earlier?: CellProof;
}

export interface CellState extends CellNotes {
  readonly proof: CellProof | null;
  readonly next: Resumption;
}

export interface StoredCell extends CellNotes {
  /** Absent if the file has only a note on the cell. */
  readonly digest?: string;
  readonly proof: CellProof | null;
}

/** Digests the cell and the invariants that its proof assumes; if open, all of the model's. */
export function cellDigest(grid: Grid, cell: CellLemma, proof: CellProof | null): string {
  const counts = ({ kind, constant }: GridRow): boolean =>
    proof ? proof.uses.includes(constant) : kind === "invariant";
  const assumed = grid.rows.filter(counts).map(({ constant, digest }) => `${constant} ${digest}`);
  return digestOf(cell.digest, ...assumed.sort());
}

function cellStatement({ premise, conclusion }: CellLemma, uses: readonly string[]): string {
  const premises = [...uses.map((constant) => `${constant} s`), ...(premise ? [premise] : [])];
  const assumed =
    premises.length > 0 ? [symbols("⟦"), nest(4, fill(";", premises)), symbols("⟧ ⟹ ")] : [];
  return render(['  "', assumed, conclusion, '"']);
}

/** A row's `constant`: `Name`, or `Name h` if it reads the history. */
const ASSUMED = String.raw`[A-Za-z][\w']*(?: h\d*(?![\w']))?`;

/** The predicates that a statement assumes of the state `s`. */
export function assumedIn(statement: string): string[] {
  const text = statement
    .split(/\\<Longrightarrow>|⟹|==>|\bshows\b/)
    .slice(0, -1)
    .join(";");
  const premise = new RegExp(String.raw`(${ASSUMED})\s+s(?![\w']|\s+s')`, "g");
  return Array.from(text.matchAll(premise), ([, name]) => name);
}

const CLOSED = /^lemma ([\w']+): \(\* (\w+) \*\)\n {2}"([^"]*)"\n {2}by (.+)$/gm;
const OPEN = /^\(\* open ([\w']+): (\w+)$/gm;
const NEXT =
  /^\(\* next ([\w']+): (quick|counterexample|thorough) search, attempt ([1-9]\d{0,5}) /gm;
const EARLIER = /^\(\* earlier ([\w']+): \[([\w' ]*)\] by (.+) \*\)$/gm;

function noteLines(name: string, { next = UNTRIED, earlier }: CellNotes): string[] {
  const { stage, attempts } = next;
  const isUntried = stage === "quick" && attempts === 0;
  const fitsComment = earlier?.method && !/\(\*|\*\)/.test(earlier.method);
  return [
    ...(isUntried ? [] : [`next ${name}: ${stage} search, attempt ${attempts + 1}`]),
    ...(fitsComment ? [`earlier ${name}: [${earlier.uses.join(" ")}] by ${earlier.method}`] : []),
  ];
}

/** Parses the stored cells, skipping unreadable ones. None is trusted until Isabelle builds it. */
export function readCells(text: string, file: string): Map<string, StoredCell> {
  const version = Number(/cells version (\d+)/.exec(text)?.[1] ?? VERSION);
  if (version > VERSION)
    throw new UsageError(
      `${displayPath(file)} has cells of version ${version}, and this stdform reads up to ${VERSION}; upgrade`,
    );
  const cells = new Map<string, StoredCell>();
  for (const [, name, digest] of text.matchAll(OPEN)) cells.set(name, { digest, proof: null });
  for (const [, name, digest, statement, method] of text.matchAll(CLOSED))
    cells.set(name, { digest, proof: { method, uses: assumedIn(statement) } });
  const note = (name: string, notes: CellNotes): unknown =>
    cells.set(name, { proof: null, ...cells.get(name), ...notes });
  for (const [, name, stage, attempt] of text.matchAll(NEXT))
    note(name, { next: { stage: stage as Resumption["stage"], attempts: Number(attempt) - 1 } });
  for (const [, name, uses, method] of text.matchAll(EARLIER))
    note(name, { earlier: { method, uses: uses.match(new RegExp(ASSUMED, "g")) ?? [] } });
  return cells;
}

/** The rows whose theorems the row's own needs. */
export const restedOn = (grid: Grid, { restsOn = [] }: Pick<GridRow, "restsOn">): GridRow[] =>
  grid.rows.filter(({ name, goal }) => goal && restsOn.includes(name));

export interface CellsOutline {
  /** The rows to list, and those of them that are fully proved by their cells. */
  readonly listed: readonly GridRow[];
  readonly proved: readonly GridRow[];
  /** The properties that are assumed because the user has proved them. */
  readonly given: readonly GridRow[];
  /** The user's theories that prove those, or any cells, as paths from the grid's folder. */
  readonly imports: readonly string[];
}

const wrapped = (head: string, words: readonly string[]): string =>
  render([head, nest(8, fill("", words))]);

export function cellsTheory(
  grid: Grid,
  proofs: Proofs,
  { listed, proved, given, imports }: CellsOutline,
  notes: readonly (readonly [string, CellNotes])[] = [],
): string {
  const assumable = grid.rows.filter(({ kind }) => kind !== "consequence");
  const entry = (cell: CellLemma): object[] => {
    const proof = proofs.get(cell.name);
    if (proof === undefined) return [];
    const available = assumable.filter((one) => one.kind === "invariant" || proved.includes(one));
    const uses = proof?.uses ?? (cell.hasState ? available.map(({ constant }) => constant) : []);
    const [digest, statement] = [cellDigest(grid, cell, proof), cellStatement(cell, uses)];
    return [
      {
        name: cell.name,
        digest,
        statement,
        method: proof?.method ?? null,
        status: proof ? "written" : "open",
      },
    ];
  };
  const inductive = proved.filter(({ kind }) => kind !== "consequence");
  const conjuncts = fill(
    symbols(" ∧"),
    inductive.map(({ constant }) => `${constant} s`),
  );
  const theoremsOf = (rows: readonly GridRow[]): string[] =>
    rows.flatMap(({ goal }) => goal?.theorem ?? []);
  const rules = (cells: readonly CellLemma[], more: readonly string[] = []): string =>
    wrapped(
      "      rule ",
      cells.length > 0 ? [...cells.map(({ name }) => name), ...more] : ["TrueI"],
    );
  const written = theoremsOf(given.filter(({ kind }) => kind !== "consequence")).join(" ");
  return renderTemplate("prover/cells.thy", {
    version: VERSION,
    theory: grid.cellsTheory,
    locale: grid.locale,
    induction: grid.induction,
    conjunction: inductive.length > 0 ? grid.conjunction : "TrueI",
    imports: [grid.theory, ...imports.map((file) => `"${file}"`)].join(" "),
    sections: listed
      .map(({ constant, cells }) => ({ title: constant, cells: cells.flatMap(entry) }))
      .filter(({ cells }) => cells.length > 0),
    conjuncts:
      inductive.length > 0 &&
      render([symbols(`  "${grid.history?.premise ?? "reachable s"} ⟹ `), nest(4, conjuncts), '"']),
    cases: Array.from({ length: grid.rules + 1 }, (_, i) =>
      rules(inductive.map(({ cells }) => cells[i])),
    ),
    notes: notes.flatMap(([name, one]) => noteLines(name, one)),
    obtain: grid.history ? `(erule ${grid.history.obtain})?, ` : "",
    discharge: written ? `(assumption | erule ${written})` : "assumption",
    theorems: proved.flatMap((row) => {
      const { goal, reduction = null, cells } = row;
      const others = theoremsOf(restedOn(grid, row));
      return goal ? { ...goal, reduction, cells: reduction && rules(cells, others) } : [];
    }),
  });
}
