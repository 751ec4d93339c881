import type { Check } from "../report/result.js";
import { chosenNames } from "../search/plain/load/instances.js";
import { displayPath } from "../support/paths.js";
import { type Session } from "./session.js";

/** With `starters`, a property that has no proof yet gets a theory to start one in. */
export async function proveProperties(session: Session, starters: boolean): Promise<Check> {
  const { model, options } = session;
  const known = Object.keys(model.definition.properties ?? {});
  const properties = options.properties && chosenNames("property", known, options.properties);
  const { project } = session.subject;
  const ir = await session.ir();
  const { proveModel, summarizeError } = await import("../tools/isabelle/prove.js");
  const { isabelleOf } = await import("../tools/isabelle/source.js");
  return session.attempt({ kind: "proof", tool: "isabelle", instance: null }, async (control) => {
    const isabelle = await isabelleOf(session);
    const writable = project.writable && starters;
    const result = await proveModel(ir, { ...project, writable, isabelle, properties }, control);
    if (result.written.length > 0)
      session.notes.push(`Wrote ${result.written.map(displayPath).join(", ")}.`);
    const detail = result.errors.flatMap((e) => [summarizeError(e), e.message]).join("\n");
    const rejection = { name: "the Isabelle session", holds: false, detail, witnesses: [] };
    return { theorems: result.theorems, claims: result.errors.length > 0 ? [rejection] : [] };
  });
}
