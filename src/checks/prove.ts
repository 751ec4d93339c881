import { cellsToJson } from "../report/cells.js";
import { violationToJson } from "../report/findings.js";
import type { Check } from "../report/result.js";
import { chosenNames } from "../search/plain/load/instances.js";
import { displayPath } from "../support/paths.js";
import type { Session } from "./session.js";

/** With `searches`, what has no proof yet gets one, or a theory to start one in. */
export async function proveProperties(session: Session, searches: boolean): Promise<Check> {
  const { model, options } = session;
  const known = Object.keys(model.definition.properties ?? {});
  const properties = options.properties && chosenNames("property", known, options.properties);
  const ir = await session.ir();
  const { isabelleOf } = await import("../tools/isabelle/source.js");
  return session.attempt({ kind: "proof", tool: "isabelle", instance: null }, async (control) => {
    const isabelle = await isabelleOf(session);
    const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
    const { proveEverything } = await import("../proof/prover/prove.js");
    const { summarizeError } = await import("../tools/isabelle/prove.js");
    const request = { ...session.subject.project, model, ir, isabelle, properties, searches };
    const result = await proveEverything({ ...request, output: compileIsabelle(ir) }, control);
    for (const { instance, violation } of result.violations)
      session.record(
        { kind: "search", tool: "explorer", instance },
        { status: "failed", reason: null, violation: violationToJson(model, instance, violation) },
      );
    if (result.written.length > 0)
      session.notes.push(`Wrote ${result.written.map(displayPath).join(", ")}.`);
    const detail = result.errors.flatMap((e) => [summarizeError(e), e.message]).join("\n");
    const rejection = { name: "the Isabelle session", holds: false, detail, witnesses: [] };
    return {
      theorems: result.theorems,
      neverThrows: { ...result.neverThrows, required: result.needsNeverThrows },
      automatic: result.cells,
      claims: result.errors.length > 0 ? [rejection] : [],
      ...(result.open.length > 0 && { cells: cellsToJson(result.open) }),
    };
  });
}
