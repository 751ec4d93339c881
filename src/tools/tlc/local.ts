/** A run on this machine. TLC says little about a fault, so naming it may take further runs. */
import type { Violation } from "../../graph/trace.js";
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { SELF_LOOP_MESSAGE, selfLoopName } from "../../compiler/targets/tla/instance.js";
import { tlaModule } from "../../compiler/targets/tla/module.js";
import { checksOf } from "../../compiler/targets/tla/properties.js";
import { failureOf } from "./failure.js";
import { type Job, type Launch, runJob, workersFor } from "./job.js";
import { CODE } from "./messages.js";
import { loopingRule } from "./one-step.js";
import type { TlcReport } from "./report.js";
import { StateReader } from "./states.js";
import { readBehaviour } from "./trace.js";

/** After a violation, the counts are those so far. */
export interface TlcResult {
  readonly states: number;
  /** With several workers this is only near the true depth. */
  readonly depth: number;
  readonly violation: Violation | null;
}

/** Several workers may find a longer trace. Up to this many states, one worker searches again. */
const MAX_STATES_TO_SHORTEN = 500_000;

const INVARIANT_ERRORS: readonly number[] = [CODE.invariantBroken, CODE.invariantBrokenInitially];

function checkedProperties({ ir, instance }: Job): PropertyDef[] {
  return ir.properties.filter(({ name }) => instance.properties.includes(name));
}

/** The properties that need TLC's liveness checker; all `terminates` share one formula. */
function temporalProperties(job: Job): PropertyDef[] {
  const { model } = tlaModule(job.ir);
  const formulas = checkedProperties(job).map((property) => checksOf(property, model).temporal);
  return checkedProperties(job).filter(
    (_, i) => formulas[i] && formulas.indexOf(formulas[i]) === i,
  );
}

const checkingOnly = (job: Job, properties: readonly PropertyDef[]): Job => ({
  ...job,
  instance: { ...job.instance, properties: properties.map(({ name }) => name) },
});

/** The property behind the report's first error, if that is a broken invariant. */
function brokenInvariant(
  report: TlcReport,
  job: Job,
): { property: string; selfLoop: boolean } | null {
  const [error] = report.errors;
  const { model } = tlaModule(job.ir);
  if (!report.finished || !INVARIANT_ERRORS.includes(error?.code)) return null;
  const invariant = /^Invariant (\w+)/.exec(error.text)?.[1];
  const selfLoop = invariant === selfLoopName(model);
  const property = checkedProperties(job).find((candidate) =>
    selfLoop ? candidate.kind === "terminates" : checksOf(candidate, model).invariant === invariant,
  );
  return property ? { property: property.name, selfLoop } : null;
}

async function temporalViolation(
  report: TlcReport,
  job: Job,
  control: RunControl,
): Promise<Violation> {
  const candidates = temporalProperties(job);
  const reader = new StateReader(tlaModule(job.ir).model);
  if (candidates.length === 1)
    return { property: candidates[0].name, ...readBehaviour(report.trace, reader) };
  // TLC does not say which temporal property it was.
  for (const property of candidates) {
    const single = checkingOnly(job, [property]);
    const again = await runJob(single, {}, control);
    if (!again.passed) return violationIn(again, single, control);
  }
  throw new NoVerdictError("TLC found its temporal properties broken together, but none alone");
}

/** For a report that did not pass. Throws if it shows no violation either. */
async function violationIn(report: TlcReport, job: Job, control: RunControl): Promise<Violation> {
  const [error] = report.errors;
  if (error?.code === CODE.temporalPropertyBroken && report.finished && report.errors.length === 1)
    return temporalViolation(report, job, control);
  const broken = brokenInvariant(report, job);
  const loopAsserted = !job.locateSelfLoop && error?.text.includes(`"${SELF_LOOP_MESSAGE}"`);
  const mayBeLonger = error?.code === CODE.invariantBroken && workersFor(job, control) > 1;
  const isSmall = report.states <= MAX_STATES_TO_SHORTEN;
  if (loopAsserted || (broken && mayBeLonger && isSmall)) {
    const again = { ...job, safetyOnly: true, locateSelfLoop: loopAsserted || job.locateSelfLoop };
    const settings = { ...control, workers: isSmall ? 1 : control.workers, maxStates: undefined };
    return violationIn(await runJob(again, {}, settings), again, settings);
  }
  if (!broken) throw await failureOf(report, job, control);
  const { property } = broken;
  const reader = new StateReader(tlaModule(job.ir).model);
  const trace =
    error.code === CODE.invariantBrokenInitially
      ? [{ rule: null, state: reader.state(error.text.slice(error.text.indexOf("\n") + 1)) }]
      : readBehaviour(report.trace, reader).trace;
  if (!broken.selfLoop) return { property, trace, loop: null };
  const to = trace.length - 1;
  return { property, trace, loop: { to, rule: await loopingRule(job, trace[to].state, control) } };
}

export async function checkLocally(
  job: Job,
  launch: Launch,
  control: RunControl,
): Promise<TlcResult> {
  const report = await runJob(job, launch, control);
  const violation = report.passed ? null : await violationIn(report, job, control);
  return { states: report.states, depth: report.depth, violation };
}

/** Completes `safety`, a search of the job's invariants alone, by a new search for the rest. */
export async function checkTemporalAfter(
  safety: TlcResult,
  job: Job,
  control: RunControl,
): Promise<TlcResult> {
  const { model } = tlaModule(job.ir);
  const left = checkedProperties(job).filter((property) => checksOf(property, model).temporal);
  if (safety.violation || left.length === 0) return safety;
  const note = `checking ${left.map(({ name }) => name).join(", ")} in a search of its own`;
  const progress = (text: string): void => control.progress?.(`${text}; ${note}`);
  const result = await checkLocally(checkingOnly(job, left), {}, { ...control, progress });
  if (!result.violation && result.states !== safety.states)
    throw new NoVerdictError(
      `TLC's first search found ${safety.states} states, and its second ${result.states}`,
    );
  return result;
}
