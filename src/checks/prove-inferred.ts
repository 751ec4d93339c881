/** Infers lemmas and runs the prover with them. If a cell stays open, retries with other lemmas. */
import type { Inferred } from "../proof/inference/infer.js";
import type { Check, Theorem } from "../report/result.js";
import { NoVerdictError } from "../support/errors.js";
import { isabelleOf } from "../tools/isabelle/source.js";
import { type InferenceOutcome, type InferOptions, isInferred, LemmaFinder } from "./infer.js";
import type { Session } from "./session.js";

const MAX_ATTEMPTS = 3;
const PROOF = { kind: "proof", tool: "isabelle", instance: null } as const;

const textOf = ({ lemmas }: Inferred): string =>
  lemmas
    .map(({ clause }) => clause.key)
    .sort()
    .join();

/** Infers again with larger instances. If the lemmas are unchanged, bans the unproved ones. */
async function tryOthers(
  finder: LemmaFinder,
  last: Inferred,
  { checks, instances }: Session,
): Promise<InferenceOutcome> {
  const cells = checks.flatMap((check) => check.cells ?? []);
  const labels = [
    ...checks.map(({ instance }) => instance),
    ...cells.map(({ counterexample }) => counterexample?.instance),
  ];
  const larger = await finder.round(instances.filter(({ label }) => labels.includes(label)));
  if (larger instanceof NoVerdictError) return larger;
  const unproved = last.lemmas.filter(({ name }) =>
    cells.some(({ invariant }) => invariant === name),
  );
  const heaviest = last.lemmas.toSorted((a, b) => b.clause.weight - a.clause.weight).slice(0, 1);
  if (isInferred(larger) && textOf(larger) === textOf(last))
    finder.ban(unproved.length > 0 ? unproved : heaviest);
  return finder.round();
}

function recordFalse(session: Session, property: string, label: string): void {
  const names =
    session.options.properties ?? Object.keys(session.model.definition.properties ?? {});
  const theorems = [...new Set([...names, property])].map((name): Theorem =>
    name === property
      ? { name, status: "failed", detail: `${name} is false for ${label}` }
      : { name, status: "unproved", detail: `no proof was tried, as ${property} is false` },
  );
  session.record(PROOF, { status: "failed", reason: null, theorems });
}

export async function proveWithInference(
  session: Session,
  options: InferOptions,
  prove: (session: Session) => Promise<Check>,
): Promise<void> {
  const finder = new LemmaFinder(session, await session.ir(), options);
  const { checks, notes } = session;
  const forget = (): void => void (checks.length = notes.length = 0);
  // Check for Isabelle first: without it, the inferred lemmas could not be proved.
  if (
    (await session.attempt(PROOF, async () => (await isabelleOf(session), {}))).status !== "passed"
  )
    return;
  let outcome = await finder.round();
  for (let attempt = 1; isInferred(outcome) && outcome.stuck === null; attempt++) {
    const last = outcome;
    forget();
    session.adopt(last.model, last.ir);
    const { status, automatic } = await prove(session);
    const refuted = checks.flatMap(({ violation }) => violation?.property ?? []);
    const falseLemma = last.lemmas.find(({ name }) => refuted.includes(name));
    const isFalse = refuted.some((name) => !last.lemmas.some((lemma) => lemma.name === name));
    if (status === "passed" || isFalse || !automatic?.open) return finder.report(last);
    const next =
      attempt < MAX_ATTEMPTS && last.lemmas.length > 0
        ? await tryOthers(finder, last, session)
        : last;
    const isBetter = isInferred(next)
      ? next.stuck === null && textOf(next) !== textOf(last)
      : "violation" in next;
    if (!isBetter && !falseLemma) return finder.report(last);
    outcome = isBetter
      ? next
      : { ...last, stuck: `${falseLemma?.name} is false in a larger instance` };
  }
  // A wrong inferred lemma must not fail the user's model, so prove without the inferred lemmas.
  forget();
  session.adopt(finder.model, finder.ir);
  if ("violation" in outcome) {
    finder.report(outcome);
    return recordFalse(session, outcome.violation.property, outcome.instance.label);
  }
  const cells = isInferred(outcome) ? await finder.gridWith(outcome) : [];
  if ((await prove(session)).status !== "passed") finder.report(outcome, cells);
}
