import { describe } from "vitest";
import { MissingToolError } from "../../src/support/errors.js";
import { findIsabelle } from "../../src/tools/isabelle/find.js";
import type { Isabelle } from "../../src/tools/isabelle/run.js";

// An Isabelle that was named but does not work must fail the tests, not skip them.
const found = await findIsabelle().catch((error: unknown) => {
  if (error instanceof MissingToolError && !process.env.ISABELLE_TOOL) return error;
  throw error;
});

/** Tests that run where Isabelle is found, and are listed as skipped, with the reason, elsewhere. */
export function describeWithIsabelle(name: string, tests: (isabelle: Isabelle) => void): void {
  if (found instanceof MissingToolError)
    describe.skip(`${name} (skipped: ${found.message})`, () => tests({ tool: "", version: "" }));
  else describe(name, () => tests(found));
}
