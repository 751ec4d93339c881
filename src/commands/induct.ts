/** The command `induct`: searches small instances for counterexamples to induction. */
import type { RunOptions } from "../checks/options.js";
import type { Session } from "../checks/session.js";
import { proofGoalsOf } from "../compiler/analysis/obligations.js";
import { withRanks } from "../compiler/analysis/with-ranks.js";
import type { ModelIR } from "../compiler/ir/model.js";
import type { Instance } from "../graph/instance.js";
import type { Cti } from "../proof/induction/checker.js";
import { findCounterexamples, isInductionCell } from "../proof/induction/counterexamples.js";
import { inductiveTypeInvariants } from "../proof/induction/houdini.js";
import { scheduled } from "../proof/liveness/schedule.js";
import { sampleOf } from "../proof/sampling/samples.js";
import { sizesOf } from "../proof/sampling/sizes.js";
import { isSafety, rankingOf } from "../properties/core.js";
import { cellsToJson } from "../report/cells.js";
import type { Findings } from "../report/result.js";
import { showValue } from "../runtime/show.js";
import { withHistory } from "../search/plain/load/history.js";
import { chosenNames, resolveInstance } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import type { RunControl } from "../support/control.js";
import { type Failure, isFailure, NoVerdictError, UsageError } from "../support/errors.js";

export type InductOptions = Omit<RunOptions, "rules" | "view" | "maxStates">;

function chosenRows({ options, notes }: Session, model: LoadedModel, ir: ModelIR): string[] {
  const safety = ir.properties.filter((one) => isSafety(one) || rankingOf(one));
  const rows = safety.map(({ name }) => name);
  const chosen = chosenNames(
    "property",
    Object.keys(model.definition.properties ?? {}),
    options.properties,
  );
  const other = chosen.find((name) => !rows.includes(name));
  if (options.properties && other !== undefined)
    throw new UsageError(
      `${other} is not an invariant, a property of steps or one with a rank, and induct takes only those`,
    );
  const rest = safety.filter(({ form, name }) => form === "invariant" && !chosen.includes(name));
  if (rest.length > 0)
    notes.push(
      `Assumed before each step, but not looked at: ${rest.map(({ name }) => name).join(", ")}.`,
    );
  return rows.filter((name) => chosen.includes(name));
}

/** Throws if a rule throws in a sampled reachable state, or if no instance can run. */
async function requireRunning(
  model: LoadedModel,
  instances: readonly Instance[],
  control: RunControl,
): Promise<void> {
  const faults: Failure[] = [];
  for (const instance of instances) {
    const sample = await sampleOf(model, instance, control);
    if (isFailure(sample)) faults.push(sample);
    else if (sample.fault) throw sample.fault;
  }
  if (faults.length > 0 && faults.length === instances.length) throw faults[faults.length - 1];
}

function throwWarning({ instance, before, throws }: Cti): string {
  const where = before
    ? `in ${showValue(before)}, which satisfies every invariant and lemma`
    : "so that instance was left out";
  return `${throws} (${instance.label}), ${where}`;
}

async function searchGrid(
  session: Session,
  chosen: Instance | undefined,
  control: RunControl,
): Promise<Findings> {
  const { model, ir: source } = await session.augmented(chosen);
  const rows = chosenRows(session, model, withRanks(source));
  if (rows.length === 0) throw new NoVerdictError("the model has no invariant, lemma or rank");
  const ir = await scheduled(model, source, control);
  const instances = chosen && [chosen];
  const { all, rising } = await sizesOf(model, ir);
  const typeInvariants = await requireRunning(model, instances ?? rising, control)
    .then(() => inductiveTypeInvariants(model, ir, { instances }, control))
    .catch((error: unknown) => {
      // The search then stops at once, and reports each cell as unfinished.
      if (error instanceof NoVerdictError && control.signal?.aborted) return [];
      throw error;
    });
  const obligations = proofGoalsOf(ir, typeInvariants).flatMap((goal) => goal.obligations);
  const cells = obligations.filter((one) => isInductionCell(one) && rows.includes(one.goal));
  const results = await findCounterexamples(model, ir, cells, { instances }, control);
  for (const { property, misfit, helpers } of ir.schedules ?? []) {
    const own = results.filter(({ obligation }) => obligation.goal === property);
    const others = new Set(helpers.flatMap((one) => (one.kind === "property" ? one.property : [])));
    const assumed = [...others].filter((name) => !rows.includes(name)).join(", ");
    if (own.length > 0 && assumed)
      session.notes.push(`Assumed for the rank of ${property}, but not looked at: ${assumed}.`);
    if (misfit === null || own.length === 0) continue;
    session.warnings.push(`no lemma can make the rank of ${property} fit: ${misfit}`);
    if (own.some(({ counterexample }) => counterexample)) continue;
    for (const one of own) one.unfinished ??= `the rank of ${property} fails beyond this search`;
  }
  const used = new Set(
    results
      .flatMap(({ searched, counterexample }) => [...searched, counterexample?.instance])
      .map((one) => one?.label),
  );
  session.instances.push(...(instances ?? all).filter(({ label }) => used.has(label)));
  if (!control.signal?.aborted) {
    const total = obligations.filter(({ conclusion }) => conclusion.kind === "total");
    const throws = await findCounterexamples(model, ir, total, { instances }, control);
    session.warnings.push(...throws.flatMap((one) => one.counterexample ?? []).map(throwWarning));
  }
  const facts = typeInvariants.map(({ name, doc }) => ({ name, doc }));
  return { cells: cellsToJson(model, results), facts };
}

export async function induct(session: Session, options: InductOptions): Promise<void> {
  const { parameters = {} } = options;
  const chosen =
    Object.keys(parameters).length > 0
      ? resolveInstance(withHistory(session.model), { parameters })
      : undefined;
  await session.attempt({ kind: "induction", tool: "stdform", instance: null }, (control) =>
    searchGrid(session, chosen, control),
  );
}
