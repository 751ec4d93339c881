/** Has Isabelle search for a proof method for each obligation. Only the final build's check of it counts. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { CellLemma, GridRow, Grid } from "../../compiler/targets/isabelle/grid/rows.js";
import type { IsabelleOutput } from "../../compiler/targets/isabelle/theories.js";
import { plural, type RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import type { TextFile } from "../../support/files.js";
import { renderTemplate } from "../../support/templates.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { AUTOMATIC, proverImage } from "./heap-image.js";
import { buildSession, type Isabelle, isabelleString } from "./run.js";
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
  /** Null if the user has written the cell. */
  readonly method: string | null;
  /** The invariants and facts that it assumes, by their constants. */
  readonly uses: readonly string[];
}

/** What is known of a cell: a proof to believe or to try first, or that it is not worth a search. */
export type Start =
  | { readonly kind: "keep" | "try"; readonly proof: CellProof }
  | { readonly kind: "search" | "skip" };

export interface SearchJob {
  readonly output: IsabelleOutput;
  readonly grid: Grid;
  readonly libraries: Libraries;
  /** "replay" tries only the known methods, "quick" the fast ones too, and "thorough" all. */
  readonly effort: "replay" | "quick" | "thorough";
  /** What a cell may assume. */
  readonly hypotheses: readonly GridRow[];
  /** Their cells are searched if the row is wanted, or once another's proof assumes it. */
  readonly rows: readonly GridRow[];
  readonly wanted: readonly GridRow[];
  readonly start: (cell: CellLemma) => Start;
}

export interface CellSearchResult {
  /** Null for a cell that resisted. */
  readonly proofs: Map<string, CellProof | null>;
  /** The cells for which it looked beyond a known method. */
  readonly searched: Set<string>;
}

const THEORY = "Stdform_Job";
const POLL_MS = 500;

const strings = (items: readonly string[]): string => items.map(isabelleString).join(", ");

function startText(start: Start): string {
  if (!("proof" in start)) return start.kind === "skip" ? "Skip" : "Search";
  const { method, uses } = start.proof;
  return `${start.kind === "keep" ? "Keep" : "Try"} (${isabelleString(method ?? "")}, [${strings(uses)}])`;
}

function jobTheory(
  { grid, effort, hypotheses, rows, wanted, start }: SearchJob,
  output: string,
): string {
  return renderTemplate("prover/search.thy", {
    ...{ theory: THEORY, grid: grid.theory, effort: effort[0].toUpperCase() + effort.slice(1) },
    locale: isabelleString(grid.locale),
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
      })),
    })),
  });
}

/** A line has a cell, whether it was searched, and if it is closed a method and what that assumes. */
function readResult(file: string): CellSearchResult {
  const result: CellSearchResult = { proofs: new Map(), searched: new Set() };
  for (const line of existsSync(file) ? readFileSync(file, "utf8").split("\n").slice(0, -1) : []) {
    const [name, searched, method, ...uses] = line.split("\t");
    result.proofs.set(name, method === undefined ? null : { method: method || null, uses });
    if (searched === "true") result.searched.add(name);
  }
  return result;
}

export function searchCells(
  isabelle: Isabelle,
  job: SearchJob,
  control: RunControl,
): Promise<CellSearchResult> {
  const { output, grid } = job;
  return withTemporaryDirectory(async (scratch) => {
    const results = path.join(scratch, "cells");
    const image = await proverImage(isabelle, output, job.libraries.parent, control);
    const folder = `${STAGED_PROOFS}/${AUTOMATIC}`;
    const libraries = { parent: image.session, sessions: [] };
    const filesFor = (session: string): TextFile[] => [
      ...inFolder(STAGED_GENERATED, image.lacks),
      { path: `${folder}/${grid.theory}.thy`, text: onImage(grid.text, image) },
      { path: `${THEORY}.thy`, text: jobTheory(job, results) },
      { path: "ROOT", text: rootFile(session, libraries, [folder], [THEORY]) },
    ];
    const report = (): void => {
      const { proofs } = readResult(results);
      const open = [...proofs.values()].filter((proof) => !proof).length;
      if (proofs.size > 0)
        control.progress?.(`Isabelle: ${plural(proofs.size - open, "cell")} closed, ${open} open`);
    };
    const poll = setInterval(report, POLL_MS);
    try {
      const { ok, errors } = await withFolder(
        ["search", output.theory],
        filesFor,
        (stage) => buildSession(isabelle, { ...stage, others: [image.directory] }, control),
        control,
      );
      if (!ok)
        throw new NoVerdictError(`Isabelle could not search for proofs:\n${errors[0].message}`);
      return readResult(results);
    } finally {
      clearInterval(poll);
    }
  });
}
