/** Settles each `sometimes` that a proof left without a theorem, by a run to it. */
import type { WitnessSearch } from "../proof/prover/witness.js";
import { statusOf } from "../report/build.js";
import { type Check, type Theorem, upheldBy, violationsOf } from "../report/result.js";
import { outcomesToJson } from "../report/to-json.js";
import { plural } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import type { Session } from "./session.js";

/** The names of the proof's `sometimes` that have no theorem. */
export async function openGoals(session: Session, { theorems = [] }: Check): Promise<string[]> {
  if (theorems.length === 0) return [];
  const { properties } = await session.ir();
  const goals = properties.filter(({ form }) => form === "reachability").map(({ name }) => name);
  return theorems
    .filter(({ name, status }) => status === "unproved" && goals.includes(name))
    .map(({ name }) => name);
}

const checked = (name: string, label: string | null): Theorem => ({
  name,
  status: "checked",
  detail: `a run reaches it for ${label}`,
});

/** What the searches of this command have said already, if anything. */
function fromSearches({ checks }: Session, name: string): Theorem | null {
  const searches = checks.filter(({ kind }) => kind === "search");
  const isAbout = ({ property }: { readonly property: string }): boolean => property === name;
  const missed = searches.find((check) => violationsOf(check).some(isAbout));
  if (missed)
    return { name, status: "unproved", detail: `no run reaches it for ${missed.instance}` };
  const reached = searches.find(
    (check) => upheldBy(check).includes(name) && check.witnesses?.some(isAbout),
  );
  return reached ? checked(name, reached.instance) : null;
}

/** Records the search as a check, if it gave a verdict. */
function recorded(session: Session, name: string, found: WitnessSearch): Theorem {
  if (found.kind === "unknown") {
    const where = plural(found.searched.length, "instance");
    const detail = `no run to it was found in ${where}. If you know parameters that give one, list them under instances`;
    return { name, status: "unproved", detail };
  }
  const { instance } = found;
  const task = { kind: "search", tool: "explorer", instance } as const;
  if (found.kind === "violated") {
    const findings = outcomesToJson(session.model, instance, { violation: found.violation });
    session.record(task, { ...statusOf(findings), properties: [name], ...findings });
    return { name, status: "failed", detail: `${name} is false for ${instance.label}` };
  }
  const outcomes = { violation: null, witnesses: found.runs };
  const { witnesses } = outcomesToJson(session.model, instance, outcomes);
  session.record(task, { status: "passed", reason: null, properties: [name], witnesses });
  return checked(name, instance.label);
}

/** Updates the session's proof, which stays its last check. Returns the goals that are left open. */
export async function settleGoals(session: Session): Promise<string[]> {
  const { checks } = session;
  const proof = checks.findLast(({ kind }) => kind === "proof");
  if (!proof?.automatic || proof.stopped) return [];
  const goals = await openGoals(session, proof);
  if (goals.length === 0) return [];
  const { findWitness } = await import("../proof/prover/witness.js");
  const settled = new Map<string, Theorem>();
  let stopped: string | undefined;
  try {
    for (const name of goals) {
      const control = session.controlFor(`search for ${name}`);
      const search = async (): Promise<WitnessSearch> =>
        findWitness(session.model, await session.ir(), name, control);
      settled.set(name, fromSearches(session, name) ?? recorded(session, name, await search()));
    }
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    stopped = error.message;
  }
  const theorems = proof.theorems?.map((one) => settled.get(one.name) ?? one);
  Object.assign(proof, { theorems, ...(stopped !== undefined && { stopped }) });
  const outcome = statusOf(proof);
  if (outcome.status !== "passed") Object.assign(proof, outcome);
  checks.push(...checks.splice(checks.indexOf(proof), 1));
  return openGoals(session, proof);
}
