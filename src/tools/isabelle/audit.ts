/** Fetches what templates/prove/audit.ML found, from Isabelle's record of the build. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { RunControl } from "../../support/control.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { type Isabelle, folderOptions, runIsabelle } from "./run.js";
import type { Stage } from "./stage.js";

export interface Verdict {
  /** "proved", "absent", or why the theorem does not count: "statement", "oracle" or "axiom". */
  readonly kind: string;
  /** The oracles or the axioms. */
  readonly names: readonly string[];
}

/** By theorem. */
export type Verdicts = ReadonlyMap<string, Verdict>;

function parse(text: string, run: string): Verdicts | null {
  const [header, ...lines] = text.split("\n");
  if (header !== run) return null;
  const rows = lines.map((line) => line.split("\t"));
  return new Map(rows.map(([theorem, kind, ...names]) => [theorem, { kind, names }]));
}

/** For each audit theory its verdicts, or null if it did not run on exactly the staged files. */
export async function readVerdicts(
  isabelle: Isabelle,
  { directory, session, others, run }: Stage,
  audits: readonly string[],
  control: RunControl,
): Promise<(Verdicts | null)[]> {
  if (audits.length === 0) return [];
  return withTemporaryDirectory(async (out) => {
    // This fails if the build never started; the files are then missing, which says the same.
    const args = ["export", "-n", ...folderOptions(others), "-O", out, "-x", "*:verdicts", session];
    await runIsabelle(isabelle, args, { cwd: directory }, control);
    return audits.map((audit) => {
      const file = path.join(out, `${session}.${audit}`, "verdicts");
      return existsSync(file) ? parse(readFileSync(file, "utf8"), run) : null;
    });
  });
}
