import { generateFiles } from "../checks/generate.js";
import type { RunOptions } from "../checks/options.js";
import { proveProperties } from "../checks/prove.js";
import { runSession } from "../checks/run.js";
import type { Subject } from "../checks/subject.js";
import type { Report } from "../report/result.js";

export type ProveOptions = Omit<RunOptions, "parameters" | "rules" | "view" | "maxStates">;

export function runProve(subject: Subject, options: ProveOptions): Promise<Report> {
  return runSession("prove", subject, options, async (session) => {
    // Whoever opens a proof next must see the theory that was checked.
    if (subject.project.writable) await generateFiles(session, { target: "isabelle" });
    const { status, theorems = [], neverThrows } = await proveProperties(session, true);
    const needed = [...theorems, ...(neverThrows?.required ? [neverThrows] : [])];
    const open = needed.filter((theorem) => theorem.status !== "proved").map(({ name }) => name);
    if (status !== "passed" || (open.length === 0 && theorems.length > 0)) return;
    const reason = open.length > 0 ? `no proof yet of ${open.join(", ")}` : "nothing to prove";
    session.amend({ status: "no-verdict", reason });
  });
}
