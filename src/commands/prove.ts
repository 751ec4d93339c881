import { chosenNames } from "../search/plain/load/instances.js";
import { projectOf } from "../checks/project.js";
import type { Check, Report } from "../report/result.js";
import { displayPath } from "../support/paths.js";
import { generateFiles } from "./generate.js";
import type { ModelFile, RunOptions } from "../checks/options.js";
import { runSession, type Session } from "../checks/session.js";

export type ProveOptions = Omit<RunOptions, "parameters" | "rules" | "view" | "maxStates">;

/** With `starters`, a property that has no proof yet gets a theory to start one in. */
export async function proveProperties(session: Session, starters: boolean): Promise<Check> {
  const { model, options } = session;
  const known = Object.keys(model.definition.properties ?? {});
  const properties = options.properties && chosenNames("property", known, options.properties);
  const project = projectOf(model.file);
  const ir = await session.ir();
  const { proveModel, summarizeError } = await import("../tools/isabelle/prove.js");
  return session.attempt({ kind: "proof", tool: "isabelle", instance: null }, async (control) => {
    const isabelle = await session.isabelle();
    const writable = project.writable && starters;
    const result = await proveModel(ir, { ...project, writable, isabelle, properties }, control);
    if (result.written.length > 0)
      session.notes.push(`Wrote ${result.written.map(displayPath).join(", ")}.`);
    const detail = result.errors.flatMap((e) => [summarizeError(e), e.message]).join("\n");
    const rejection = { name: "the Isabelle session", holds: false, detail, witnesses: [] };
    return { theorems: result.theorems, claims: result.errors.length > 0 ? [rejection] : [] };
  });
}

export function runProve(file: ModelFile, options: ProveOptions): Promise<Report> {
  return runSession("prove", file, options, async (session) => {
    // Whoever opens a proof next must see the theory that was checked.
    if (projectOf(session.model.file).writable)
      await generateFiles(session, { target: "isabelle" });
    const { status, theorems = [] } = await proveProperties(session, true);
    const open = theorems.filter((theorem) => theorem.status !== "proved").map(({ name }) => name);
    if (status !== "passed" || (open.length === 0 && theorems.length > 0)) return;
    const reason = open.length > 0 ? `no proof yet of ${open.join(", ")}` : "nothing to prove";
    session.amend({ status: "no-verdict", reason });
  });
}
