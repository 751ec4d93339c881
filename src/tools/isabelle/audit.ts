/**
 * Reads the results of the audit, templates/prove/audit.ML. It checks that each theorem has the
 * generated statement and rests on no oracle or added axiom.
 */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { IsabelleProperty } from "../../compiler/targets/isabelle/generate.js";
import type { RunControl } from "../../support/control.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { type Isabelle, folderOptions, runIsabelle, type SessionPlace } from "./run.js";

/** A theorem that the audit looks for. */
export type AuditGoal = Pick<IsabelleProperty, "name" | "theorem" | "statement">;

export interface AuditResult {
  /** "proved", "absent", or why the theorem does not count: "statement", "oracle" or "axiom". */
  readonly kind: string;
  /** The oracles or the axioms. */
  readonly names: readonly string[];
}

/** The audit's results, by theorem name. */
export type AuditResults = ReadonlyMap<string, AuditResult>;

function parse(text: string, run: string): AuditResults | null {
  const [header, ...lines] = text.split("\n");
  if (header !== run) return null;
  const rows = lines.map((line) => line.split("\t"));
  return new Map(rows.map(([theorem, kind, ...names]) => [theorem, { kind, names }]));
}

/** For each audit theory its verdicts, or null if it did not run on exactly the staged files. */
export async function readAudits(
  isabelle: Isabelle,
  { directory, session, others, run }: SessionPlace & { readonly run: string },
  audits: readonly string[],
  control: RunControl,
): Promise<(AuditResults | null)[]> {
  if (audits.length === 0) return [];
  return withTemporaryDirectory(async (out) => {
    // The export fails if the build never started. Its files are then missing, which gives null.
    const args = ["export", "-n", ...folderOptions(others), "-O", out, "-x", "*:verdicts", session];
    await runIsabelle(isabelle, args, { cwd: directory }, control);
    return audits.map((audit) => {
      const file = path.join(out, `${session}.${audit}`, "verdicts");
      return existsSync(file) ? parse(readFileSync(file, "utf8"), run) : null;
    });
  });
}
