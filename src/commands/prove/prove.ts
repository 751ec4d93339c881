/** The command `prove`: has Isabelle prove the properties. `--infer` first infers lemmas. */
import { generateFiles } from "../../checks/generate.js";
import type { InferOptions } from "../../checks/infer.js";
import type { RunOptions } from "../../checks/options.js";
import { type ProofRound, proveProperties, warmUp } from "../../checks/prove.js";
import { openGoals, settleGoals } from "../../checks/reachability.js";
import type { Session } from "../../checks/session.js";
import { type Check, theoremsOf } from "../../report/result.js";
import { UsageError } from "../../support/errors.js";
import { type KeptIsabelle, withKeptIsabelle } from "../../tools/isabelle/kept/kept.js";

export interface ProveOptions extends InferOptions, Pick<RunOptions, "properties"> {
  /** First find the lemmas that the proofs need. `out` and `seed` are for that. */
  readonly infer?: boolean;
}

async function proveAll(session: Session, kept: KeptIsabelle, round?: ProofRound): Promise<Check> {
  // Refresh the generated theories, so that the user's editor shows the ones that were checked.
  if (session.input.project.writable) await generateFiles(session, { target: "isabelle" });
  const check = await proveProperties(session, true, kept, round);
  const { status, theorems = [] } = check;
  const needed = theoremsOf(check);
  const goals = await openGoals(session, check);
  const open = needed
    .filter(({ name, status }) => status !== "proved" && !goals.includes(name))
    .map(({ name }) => name);
  if (status !== "passed" || (open.length === 0 && theorems.length > 0)) return check;
  const reason = open.length > 0 ? `no proof yet of ${open.join(", ")}` : "nothing to prove";
  session.amend({ status: "no-verdict", reason });
  return { ...check, status: "no-verdict", reason };
}

/** A `sometimes` needs no theorem, but then it needs a run. */
async function requireRuns(session: Session): Promise<void> {
  const open = await settleGoals(session);
  if (open.length > 0 && session.checks.at(-1)?.status === "passed")
    session.amend({ status: "no-verdict", reason: `no run found yet to ${open.join(", ")}` });
}

export async function proveWith(
  kept: KeptIsabelle,
  session: Session,
  options: ProveOptions,
): Promise<void> {
  if (options.infer) {
    await warmUp(session, kept);
    const { proveWithInference } = await import("../../checks/prove-inferred.js");
    await proveWithInference(session, options, (round) => proveAll(session, kept, round));
    return requireRuns(session);
  }
  if (options.out !== undefined || options.seed !== undefined)
    throw new UsageError("--out and --seed are for the search for lemmas; add --infer");
  await proveAll(session, kept);
  await requireRuns(session);
}

export const prove = (session: Session, options: ProveOptions): Promise<void> =>
  withKeptIsabelle((kept) => proveWith(kept, session, options));
