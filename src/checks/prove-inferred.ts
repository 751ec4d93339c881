/** Finds lemmas and proves with them. Where Isabelle disagrees, it looks for others. */
import type { Inference, Inferred } from "../proof/inference/infer.js";
import type { Check } from "../report/result.js";
import { isabelleOf } from "../tools/isabelle/source.js";
import { type InferOptions, LemmaFinder } from "./infer.js";
import type { Session } from "./session.js";

const MAX_ATTEMPTS = 3;

const textOf = ({ lemmas }: Inferred): string =>
  lemmas
    .map(({ clause }) => clause.key)
    .sort()
    .join();

/** Whether other lemmas could change the outcome. */
function isWorthRetrying(
  { status, automatic }: Check,
  checks: readonly Check[],
  { lemmas }: Inferred,
): boolean {
  const isOwn = (property: string): boolean => !lemmas.some(({ name }) => name === property);
  const isFalse = checks.some(({ violation }) => violation && isOwn(violation.property));
  return status !== "passed" && !isFalse && (automatic?.open ?? 0) > 0;
}

export async function proveWithInference(
  session: Session,
  options: InferOptions,
  prove: (session: Session) => Promise<Check>,
): Promise<void> {
  const finder = new LemmaFinder(session, options);
  const { checks, notes, instances } = session;
  const [checksBefore, notesBefore] = [checks.length, notes.length];
  let prepare: ((inference: Inference) => Promise<void>) | undefined;
  // Without Isabelle, the search would be for nothing.
  const found = await session.attempt(
    { kind: "proof", tool: "isabelle", instance: null },
    async () => (await isabelleOf(session), {}),
  );
  if (found.status !== "passed") return;
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    checks.length = checksBefore;
    notes.length = notesBefore;
    const { status } = await finder.round(false, prepare);
    const { last } = finder;
    if (status !== "passed" || !last) break;
    const proof = await prove(session);
    if (!isWorthRetrying(proof, checks, last)) break;
    const labels = [
      ...checks.map(({ instance }) => instance),
      ...(proof.cells ?? []).map(({ counterexample }) => counterexample?.instance),
    ];
    const refuting = instances.filter(({ label }) => labels.includes(label));
    const resisting = last.lemmas.filter(({ name }) =>
      proof.cells?.some(({ invariant }) => invariant === name),
    );
    prepare = async (inference) => {
      await inference.enlarge(refuting);
      const larger = await inference.next();
      if (!("violation" in larger) && textOf(larger) === textOf(last))
        inference.ban(resisting.length > 0 ? resisting : last.lemmas.slice(0, 1));
    };
  }
  finder.finish();
}
