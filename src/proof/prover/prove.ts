/**
 * The prover. It has Isabelle search for a proof of each obligation, builds the user's and the
 * automatic proofs in one session, audits that, and gives a verdict on each property.
 */
import { once } from "es-toolkit";
import { assertionOf, type Obligation } from "../../compiler/analysis/obligations.js";
import type { Grid, GridRow } from "../../compiler/targets/isabelle/grid/rows.js";
import { needsGraph } from "../../properties/core.js";
import { showValue } from "../../runtime/show.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError, StdformError } from "../../support/errors.js";
import { proverImage } from "../../tools/isabelle/heap-image.js";
import {
  goalsOf,
  type AuditedBuild,
  proveTheories,
  type TheoremResult,
} from "../../tools/isabelle/prove.js";
import { writeSkeletons } from "../../tools/isabelle/proof-skeletons.js";
import { librariesOf, theoriesOf } from "../../tools/isabelle/user-proofs.js";
import { scheduled } from "../liveness/schedule.js";
import { sizesOf } from "../sampling/sizes.js";
import { isInductionCell, type ObligationResult } from "../induction/counterexamples.js";
import { restedOn } from "./cells.js";
import type { Discharge, Task } from "./discharge.js";
import { automaticPath, ProofFolder } from "./folder.js";
import type { Refutations } from "./refute.js";
import { searchAndAudit, type Steps } from "./schedule.js";
import { proofAdvice, refuteUnranked } from "./unranked.js";

interface Request extends Omit<Task, "folder"> {
  readonly proofs: string;
  readonly generated: string;
  readonly writable: boolean;
}

/** An open cell that keeps what was asked for from a proof. */
export interface OpenObligation {
  readonly name: string;
  readonly obligation: Obligation;
  /** What the type invariant says, if the cell is one of a type invariant's. */
  readonly typeInvariant: string | null;
  readonly reason: "unfinished" | "counterexample" | "not-found";
}

export interface Outcome extends Pick<AuditedBuild, "theorems" | "errors" | "written"> {
  readonly neverThrows: TheoremResult;
  readonly violations: Refutations["violations"];
  readonly wrongRanks: Refutations["ranks"];
  /** The open cells of the induction, with what the search for counterexamples found. */
  readonly open: readonly ObligationResult[];
  readonly obstacles: readonly OpenObligation[];
  /** The theory that lists the cells. */
  readonly cellsFile: string;
  readonly cells: { readonly closed: number; readonly open: number; readonly searched: number };
  /** The inferred lemmas without which the proof is finished. If there are any, no audit ran. */
  readonly superfluous: readonly string[];
  /** Why the run was stopped, if it was. */
  readonly stopped: string | null;
}

/** Vacuity check: whether some instance meets the assumptions and has an initial state. */
async function hasSomeRun({ model, ir }: Request): Promise<boolean> {
  return (await sizesOf(model, ir)).all.some((instance) => {
    try {
      return new TransitionSystem(model, instance).initialStates().length > 0;
    } catch (error) {
      if (error instanceof StdformError) return false;
      throw error;
    }
  });
}

async function build(
  request: Request,
  task: Task,
  discharge: Discharge,
  control: RunControl,
): Promise<AuditedBuild> {
  const { isabelle, output, folder } = task;
  const { plan, proofs } = discharge;
  const { theory, cellsTheory: cells, locale, neverThrows } = plan.grid;
  const options = { ...request, writable: false, written: folder.written };
  const isImported = theoriesOf(folder.written).some(
    ({ text }) => text.includes(theory) || text.includes(cells),
  );
  if (plan.proved(proofs).length === 0 && !isImported)
    return proveTheories(output, options, control);
  const image = await proverImage(isabelle, output, librariesOf(folder.written).parent, control);
  const goals = neverThrows.goal ? [{ name: "", ...neverThrows.goal }] : [];
  const own = discharge.records.files(false).map(({ path: file, text }) => ({
    path: file,
    bytes: Buffer.from(text),
  }));
  const written = [...folder.written, ...own];
  return proveTheories(
    output,
    { ...options, written, automatic: { image, theory, cellsTheory: cells, locale, goals } },
    control,
  );
}

const UNAUDITED = "the run was stopped before its audit";

interface Context extends Task, Pick<Request, "writable"> {
  /** Every run that is known to break a property. */
  readonly violations: Refutations["violations"];
}

/** Why a row has no automatic proof. */
function obstacle(row: GridRow, discharge: Discharge, context: Context): string {
  const { folder, searches, writable } = context;
  const { plan, results, records, exhausted, isFinished } = discharge;
  const open = records.openCells([row]);
  const own = open.filter(([owner]) => owner === row).map(([, cell]) => cell.name);
  if (!searches) return "no stored proof fits it; run stdform prove";
  if (row.cells.length === 0) return UNAUDITED;
  const misfit = own.length > 0 && discharge.misfitOf(row);
  if (misfit) return misfit;
  const above = restedOn(plan.grid, row).find(
    (one) => !plan.wanted.includes(one) && !plan.isGiven(one),
  );
  if (above)
    return `it rests on ${above.name}, whose written proof imports the cells and so cannot serve them`;
  if (open.length === 0)
    return `its cells are closed${writable ? " and stored" : ""}, but not yet audited; run this again`;
  if (own.length === 0)
    return `it rests on ${[...new Set(open.map(([owner]) => owner.name))].join(", ")}, whose proof is not finished`;
  const listed = `${own.join(", ")} ${own.length === 1 ? "is" : "are"} open`;
  const refuted = own.map((name) => results.get(name)).find((one) => one?.counterexample);
  if (refuted?.counterexample) {
    const { obligation, counterexample } = refuted;
    if (obligation.role) return `${listed}, with a counterexample: add a lemma, or mend the rank`;
    if (isInductionCell(obligation)) return `${listed}, with a counterexample to induction`;
    const { instance, before, throws } = counterexample;
    const where = before
      ? `, in ${showValue(before)}. If no run reaches that state, add a lemma that rules it out`
      : "";
    return `${listed}: ${throws ?? assertionOf(obligation)?.denial} (${instance.label})${where}`;
  }
  if (!isFinished && !own.every((name) => exhausted.has(name)))
    return `${own.length} of its cells ${own.length === 1 ? "is" : "are"} open, as the search did not finish`;
  const file = folder.shown(automaticPath(plan.grid.cellsTheory));
  return `${listed}. Add a lemma, or prove by hand what ${file} lists as open`;
}

function explained(
  audited: TheoremResult,
  row: GridRow | undefined,
  discharge: Discharge,
  context: Context,
): TheoremResult {
  const { name, status, detail } = audited;
  if (status !== "unproved") return audited;
  const isThrowing = row === discharge.plan.grid.neverThrows;
  const found = context.violations.find(
    ({ violation }) => !isThrowing && violation.property === name,
  );
  if (found)
    return { name, status: "failed", detail: `${name} is false for ${found.instance.label}` };
  const property = context.ir.properties.find((one) => one.name === name);
  if (!row && property && needsGraph(property) && detail && detail !== UNAUDITED)
    return { name, status, detail: proofAdvice(property, detail, context.round !== undefined) };
  if (!row || !discharge.plan.wanted.includes(row)) return audited;
  const { fault } = discharge.refutations;
  if (isThrowing && fault !== null) return { name, status: "failed", detail: fault };
  return { name, status: "unproved", detail: obstacle(row, discharge, context) };
}

function openObligations(discharge: Discharge, isStopped: boolean): OpenObligation[] {
  const { results, exhausted, isFinished, records } = discharge;
  const cells = isStopped ? discharge.remaining : discharge.obstacles;
  return cells.map(([row, { name, obligation }]): OpenObligation => {
    const isOver = isFinished || exhausted.has(name);
    const isBroken = results.get(name)?.counterexample;
    const auxiliary = records.typeInvariants.find((one) => one.name === row.name);
    return {
      name,
      obligation,
      typeInvariant: auxiliary?.doc ?? null,
      reason: isBroken ? "counterexample" : isOver ? "not-found" : "unfinished",
    };
  });
}

export async function proveEverything(request: Request, control: RunControl): Promise<Outcome> {
  const { output, properties, searches, round } = request;
  const readFolder = (): ProofFolder => new ProofFolder(request.proofs, output.theory);
  const folder = readFolder();
  if (!(await hasSomeRun(request)))
    throw new NoVerdictError(
      "no parameters were found that meet the assumptions and give an initial state, so a " +
        "theorem might say nothing; make the defaults such parameters",
    );
  const task: Task = {
    ...request,
    folder,
    ir: await scheduled(request.model, request.ir, control),
  };
  const goals = goalsOf(output, properties);
  const writes = searches && request.writable;
  const written = new Set<string>();
  const refuted = [...(round?.refuted ?? [])];
  /** A goal without cells gets a theory to start from, unless it is false. */
  const startProofs = once(async ({ rows }: Grid): Promise<void> => {
    const manual = goals.filter(
      ({ name, form }) =>
        form !== "reachability" && !rows.some((row) => row.goal && row.name === name),
    );
    if (searches && !round?.refuted) refuted.push(...(await refuteUnranked(task, manual, control)));
    const open = manual.filter(
      ({ name }) => !refuted.some((one) => one.violation.property === name),
    );
    if (writes) for (const file of writeSkeletons(output, open, request)) written.add(file);
  });
  const steps: Steps = {
    store({ records }) {
      if (writes) for (const file of folder.store(records.files(true))) written.add(file);
    },
    async audit(discharge) {
      if (!round?.isBeforeRanks) await startProofs(discharge.plan.grid);
      return build(request, { ...task, folder: readFolder() }, discharge, control);
    },
  };
  const { discharge, audited, stopped } = await searchAndAudit(task, steps, control);

  const { plan, proofs, searched, results, refutations } = discharge;
  const { rows, neverThrows, cellsTheory } = plan.grid;
  const rowOf = (name: string): GridRow | undefined =>
    rows.find((row) => row.goal && row !== neverThrows && row.name === name);
  const judged = (name: string): TheoremResult =>
    audited.theorems.find((one) => one.name === name) ?? {
      name,
      status: "unproved",
      detail: UNAUDITED,
    };
  const open = discharge.records.openCells(plan.wanted);
  const cells = plan.neededCells(plan.wanted, proofs);
  const violations = [...refutations.violations, ...refuted];
  const context = { ...task, writable: request.writable, violations };
  return {
    theorems: goals.map(({ name }) => explained(judged(name), rowOf(name), discharge, context)),
    neverThrows: explained(
      { ...judged(""), name: neverThrows.name },
      neverThrows,
      discharge,
      context,
    ),
    errors: audited.errors,
    written: [...written],
    violations: violations.filter(
      (one) =>
        !round?.refuted?.includes(one) && (properties?.includes(one.violation.property) ?? true),
    ),
    wrongRanks: refutations.ranks.filter(
      ({ check }) => properties?.includes(check.property) ?? true,
    ),
    open: open
      .flatMap(([, { name }]) => results.get(name) ?? [])
      .filter((one) => isInductionCell(one.obligation)),
    obstacles: searches ? openObligations(discharge, stopped !== null) : [],
    cellsFile: folder.shown(automaticPath(cellsTheory)),
    cells: { closed: cells.length - open.length, open: open.length, searched: searched.size },
    superfluous: stopped === null ? discharge.superfluous : [],
    stopped,
  };
}
