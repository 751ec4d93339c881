/** Runs the prover for a command, after translation validation, and records its verdicts. */
import { once } from "es-toolkit";
import type { ModelIR } from "../compiler/ir/model.js";
import type { IsabelleOutput } from "../compiler/targets/isabelle/theories.js";
import type { InferenceRound } from "../proof/prover/discharge.js";
import type { Outcome } from "../proof/prover/prove.js";
import { cellsToJson } from "../report/cells.js";
import { openCellToJson } from "../report/open-cells.js";
import { outcomesToJson, violationToJson } from "../report/to-json.js";
import type { Check } from "../report/result.js";
import { chosenNames } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { NoVerdictError, StdformError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import type { KeptIsabelle } from "../tools/isabelle/kept/kept.js";
import type { Isabelle } from "../tools/isabelle/run.js";
import type { Session } from "./session.js";
import type { SeenFailures } from "./translation.js";

export interface ProofRound extends InferenceRound {
  /** Called with the lemmas without which the proof is finished. No audit has run then. */
  readonly onSuperfluous?: (lemmas: readonly string[]) => void;
}

/** Whether the stored proofs, finished or not, were made for this very model. */
export async function hasCurrentProofs(
  { input }: Session,
  { model, ir }: { readonly model: LoadedModel; readonly ir: ModelIR },
): Promise<boolean> {
  const { scheduled } = await import("../proof/liveness/schedule.js");
  const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
  const { editionOf } = await import("./edition.js");
  const { ProofFolder } = await import("../proof/prover/folder.js");
  const { CellRecords } = await import("../proof/prover/records.js");
  const output = compileIsabelle(ir, editionOf(input.project));
  const folder = new ProofFolder(input.project.proofs, output.theory);
  return new CellRecords({ ir: await scheduled(model, ir, {}), output, folder }).areCurrent;
}

/** Throws if the plain run refutes a proved theorem, which means a bug in the translation. */
function requireUnrefuted(
  { theorems, neverThrows }: Outcome,
  { broken, thrown }: SeenFailures,
): void {
  const refuted = theorems.find(({ name, status }) => status === "proved" && broken.has(name));
  const cause = refuted
    ? `${refuted.name}, which the plain run finds false for ${broken.get(refuted.name)}; please report this`
    : neverThrows.status === "proved" &&
      thrown !== null &&
      `${neverThrows.name}, but the plain run throws; please report this\n  ${thrown}`;
  if (cause) throw new NoVerdictError(`Isabelle has a proof of ${cause}`);
}

function warnOfFallback({ warnings }: Session, { startFailure }: KeptIsabelle): void {
  const warning = `Isabelle could not be kept running, so each step was a slower build (${startFailure})`;
  if (startFailure !== undefined && !warnings.includes(warning)) warnings.push(warning);
}

async function isabelleFor(session: Session, { running }: KeptIsabelle): Promise<Isabelle> {
  if (running) return session.tool("isabelle", () => Promise.resolve(running));
  const { isabelleOf } = await import("../tools/isabelle/source.js");
  return isabelleOf(session);
}

/** Has Isabelle start on the model's theory in the background. */
async function preload(
  session: Session,
  kept: KeptIsabelle,
  output: IsabelleOutput,
): Promise<void> {
  const { ProofFolder } = await import("../proof/prover/folder.js");
  const { written } = new ProofFolder(session.input.project.proofs, output.theory);
  kept.preload(await isabelleFor(session, kept), output, written, session.options);
}

/** Starts Isabelle before the lemmas are known. It loads a second theory faster than its first. */
export async function warmUp(session: Session, kept: KeptIsabelle): Promise<void> {
  if (kept.running) return;
  const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
  const { editionOf } = await import("./edition.js");
  try {
    const { ir } = await session.augmented();
    await preload(session, kept, compileIsabelle(ir, editionOf(session.input.project)));
  } catch (error) {
    // The proof meets the same error, and reports it.
    if (!(error instanceof StdformError)) throw error;
  }
}

/** With `searches`, also searches for missing proofs, and writes skeletons for those not found. */
export async function proveProperties(
  session: Session,
  searches: boolean,
  kept?: KeptIsabelle,
  round?: ProofRound,
): Promise<Check> {
  if (!kept) {
    const { withKeptIsabelle } = await import("../tools/isabelle/kept/kept.js");
    return withKeptIsabelle((own) => proveProperties(session, searches, own, round));
  }
  const { options } = session;
  const { model, ir } = await session.augmented();
  const known = Object.keys(model.definition.properties ?? {});
  // The inferred lemmas are judged beside the properties that they were inferred for.
  const properties = options.properties && [
    ...chosenNames("property", known, options.properties),
    ...(round?.lemmas ?? []),
  ];
  const task = { kind: "proof", tool: "isabelle", instance: null } as const;
  const check = await session.attempt(task, async (control) => {
    const isWarm = kept.running !== undefined && !round;
    const found = await isabelleFor(session, kept);
    const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
    const { editionOf } = await import("./edition.js");
    const { proveEverything } = await import("../proof/prover/prove.js");
    const { summarizeError } = await import("../tools/isabelle/prove.js");
    const { validateForProof } = await import("./translation.js");
    const validate = once(() => validateForProof(model, ir, control));
    const isabelle = { ...found, kept: kept.alongside(validate) };
    const request = { ...session.input.project, model, ir, isabelle, properties, searches };
    const output = compileIsabelle(ir, editionOf(request));
    await preload(session, kept, output);
    // The validation runs while Isabelle starts. If that is done, it runs beside the first load.
    if (!isWarm) await validate();
    const result = await proveEverything({ ...request, output, round }, control).finally(validate);
    requireUnrefuted(result, await validate());
    if (result.superfluous.length > 0) round?.onSuperfluous?.(result.superfluous);
    for (const { instance, violation } of result.violations)
      session.record(
        { kind: "search", tool: "explorer", instance },
        { status: "failed", reason: null, violation: violationToJson(model, instance, violation) },
      );
    for (const { instance, check: rank } of result.wrongRanks) {
      const { ranks } = outcomesToJson(model, instance, { violation: null, ranks: [rank] });
      session.record(
        { kind: "search", tool: "explorer", instance },
        { status: "failed", reason: null, ranks },
      );
    }
    if (result.written.length > 0)
      session.notes.push(`Wrote ${result.written.map(displayPath).join(", ")}.`);
    const detail = result.errors.flatMap((e) => [summarizeError(e), e.message]).join("\n");
    const rejection = { name: "the Isabelle session", holds: false, detail, witnesses: [] };
    const openCells = result.obstacles.map((one) => openCellToJson(model, one, result.cellsFile));
    return {
      theorems: result.theorems,
      neverThrows: { ...result.neverThrows, required: true },
      automatic: result.cells,
      claims: result.errors.length > 0 ? [rejection] : [],
      ...(result.open.length > 0 && { cells: cellsToJson(model, result.open) }),
      ...(openCells.length > 0 && { openCells }),
      ...(result.stopped !== null && { stopped: result.stopped }),
    };
  });
  warnOfFallback(session, kept);
  return check;
}
