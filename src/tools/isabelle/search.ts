/** Has Isabelle search for each obligation's proof method. The final build checks each result. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { CellLemma, GridRow, Grid } from "../../compiler/targets/isabelle/grid/rows.js";
import type { IsabelleOutput } from "../../compiler/targets/isabelle/theories.js";
import type { RunControl } from "../../support/control.js";
import type { TextFile } from "../../support/files.js";
import { renderTemplate } from "../../support/templates.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { AUTOMATIC, proverImage } from "./heap-image.js";
import { OwnTheoryError } from "./release.js";
import {
  type BuildResult,
  buildSession,
  type Isabelle,
  isabelleString,
  type SessionPlace,
} from "./run.js";
import {
  inFolder,
  onImage,
  rootFile,
  STAGED_GENERATED,
  STAGED_PROOFS,
  withFolder,
} from "./stage.js";
import type { Libraries } from "./user-proofs.js";

export interface CellProof {
  /** The proof method, or null if the user has proved the cell. */
  readonly method: string | null;
  /** The Isabelle constants of the invariants and type invariants that the proof assumes. */
  readonly uses: readonly string[];
}

/** How to start on a cell: keep a known proof, try that proof first, search, or skip the cell. */
export type Start =
  | { readonly kind: "keep" | "try"; readonly proof: CellProof }
  | { readonly kind: "search" | "skip" };

export interface SearchJob {
  /** The folder of proofs. Two searches take turns only if they share this and the model's name. */
  readonly project: string;
  readonly output: IsabelleOutput;
  readonly grid: Grid;
  readonly libraries: Libraries;
  /** "replay" tries only the known methods, "quick" the fast ones too, and "thorough" all. */
  readonly effort: "replay" | "quick" | "thorough";
  /** The rows that a cell's proof may assume. */
  readonly hypotheses: readonly GridRow[];
  /** A row's cells are searched if it is in `wanted`, or once another row's proof assumes it. */
  readonly rows: readonly GridRow[];
  readonly wanted: readonly GridRow[];
  readonly start: (cell: CellLemma) => Start;
  /** How many attempts stopped searches began on a cell. This one goes on from there. */
  readonly tried?: (cell: CellLemma) => number;
  /** Receives the results so far: often while the search runs, and when it ends or is stopped. */
  readonly onResults?: (results: CellSearchResult) => void;
}

export interface CellSearchResult {
  /** The proof of each cell, or null if none was found. */
  readonly proofs: Map<string, CellProof | null>;
  /** The cells that needed a search beyond their known method. */
  readonly searched: Set<string>;
  /** How many attempts the search has begun on each cell. */
  readonly begun: Map<string, number>;
}

/** One run of search.ML. A thorough search ends with a pass that tries Sledgehammer alone. */
type Pass = Omit<SearchJob, "effort"> & { readonly effort: SearchJob["effort"] | "hammer" };

const POLL_MS = 500;

const strings = (items: readonly string[]): string => items.map(isabelleString).join(", ");

function startText(start: Start): string {
  if (!("proof" in start)) return start.kind === "skip" ? "Skip" : "Search";
  const { method, uses } = start.proof;
  return `${start.kind === "keep" ? "Keep" : "Try"} (${isabelleString(method ?? "")}, [${strings(uses)}])`;
}

function jobTheory(
  theory: string,
  { grid, effort, hypotheses, rows, wanted, start, tried }: Pass,
  output: string,
): string {
  return renderTemplate("prover/search.thy", {
    theory,
    grid: grid.theory,
    effort: effort[0].toUpperCase() + effort.slice(1),
    locale: isabelleString(grid.searchLocale),
    state: isabelleString(grid.state),
    output: isabelleString(output),
    hypotheses: strings(hypotheses.map(({ constant }) => constant)),
    claims: rows.map((row) => ({
      constant: isabelleString(row.constant),
      isFact: row.kind === "auxiliary",
      wanted: wanted.includes(row),
      cells: row.cells.map((cell) => ({
        name: isabelleString(cell.name),
        hasState: cell.hasState,
        premises: strings(cell.premise ? [cell.premise] : []),
        conclusion: isabelleString(cell.conclusion),
        start: startText(start(cell)),
        tried: tried?.(cell) ?? 0,
      })),
    })),
  });
}

/**
 * Each line has a cell, and then "begun" for an attempt on it, or else its result: whether it was
 * searched, and any proof's method and assumptions.
 */
function readResult(file: string): CellSearchResult {
  const result: CellSearchResult = { proofs: new Map(), searched: new Set(), begun: new Map() };
  for (const line of existsSync(file) ? readFileSync(file, "utf8").split("\n").slice(0, -1) : []) {
    const [name, searched, method, ...uses] = line.split("\t");
    if (searched === "begun") result.begun.set(name, (result.begun.get(name) ?? 0) + 1);
    else result.proofs.set(name, method === undefined ? null : { method: method || null, uses });
    if (searched === "true") result.searched.add(name);
  }
  return result;
}

let passes = 0;

/** Runs one pass, which appends its results to the file `results`. */
async function runPass(
  isabelle: Isabelle,
  pass: Pass,
  results: string,
  control: RunControl,
): Promise<void> {
  const { output, grid } = pass;
  const image = await proverImage(isabelle, output, pass.libraries.parent, control);
  const folder = `${STAGED_PROOFS}/${AUTOMATIC}`;
  const libraries = { parent: image.session, sessions: [] };
  // Under a name of its own, the job joins the theories that the kept process has loaded.
  const theory = `Stdform_Job${++passes}`;
  const files = [`${folder}/${grid.theory}.thy`, `${theory}.thy`];
  const filesFor = (session: string): TextFile[] => [
    ...inFolder(STAGED_GENERATED, image.lacks),
    { path: files[0], text: onImage(grid.text, image) },
    { path: files[1], text: jobTheory(theory, pass, results) },
    { path: "ROOT", text: rootFile(session, libraries, [folder], [theory]) },
  ];
  // Sledgehammer starts its provers through Java, which only a build has.
  const kept = pass.effort === "hammer" ? undefined : isabelle.kept;
  const layered = { model: `${STAGED_GENERATED}/${output.theory}.thy`, grid: files[0] };
  const check = async (stage: SessionPlace): Promise<BuildResult> =>
    (await kept?.load(isabelle, { ...stage, parent: image, files, layered }, control)) ??
    buildSession(isabelle, { ...stage, others: [image.directory] }, control);
  const key = ["search", path.resolve(pass.project), output.theory];
  const { ok, errors } = await withFolder(key, filesFor, check, control);
  if (!ok)
    throw new OwnTheoryError(
      isabelle.version,
      "the theories of the search for proofs",
      errors[0].message,
    );
}

/** The pass for the cells on which a thorough search has failed, or null if there are none. */
function hammerPass(job: SearchJob, { proofs, searched }: CellSearchResult): Pass | null {
  const failed = job.rows
    .filter(({ kind }) => kind !== "auxiliary")
    .flatMap(({ cells }) => cells)
    .filter(({ name }) => proofs.get(name) === null && searched.has(name));
  const start = (cell: CellLemma): Start => {
    const proof = proofs.get(cell.name);
    if (proof === undefined) return job.start(cell);
    return proof ? { kind: "keep", proof } : { kind: failed.includes(cell) ? "search" : "skip" };
  };
  return failed.length > 0 ? { ...job, effort: "hammer", start, tried: undefined } : null;
}

export function searchCells(
  isabelle: Isabelle,
  job: SearchJob,
  control: RunControl,
): Promise<CellSearchResult> {
  return withTemporaryDirectory(async (scratch) => {
    const results = path.join(scratch, "cells");
    const report = (): void => job.onResults?.(readResult(results));
    const poll = setInterval(report, POLL_MS);
    try {
      await runPass(isabelle, job, results, control);
      const last = job.effort === "thorough" && hammerPass(job, readResult(results));
      if (last) await runPass(isabelle, last, results, control);
      return readResult(results);
    } finally {
      clearInterval(poll);
      report();
    }
  });
}
