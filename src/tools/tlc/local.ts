/**
 * Runs TLC on this machine. TLC does not always say which property failed, so finding that out may
 * take further runs.
 */
import type { Trace, Violation } from "../../graph/trace.js";
import type { CaseId } from "../../graph/instance.js";
import type { PropertyDef } from "../../compiler/ir/model.js";
import { forbidsCycles } from "../../properties/core.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { SELF_LOOP_MESSAGE, selfLoopName } from "../../compiler/targets/tla/instance.js";
import { tlaModule } from "../../compiler/targets/tla/module.js";
import { checksOf } from "../../compiler/targets/tla/properties.js";
import { failureOf } from "./error-location.js";
import { type Job, type Launch, runJob, workersFor } from "./job.js";
import { CODE } from "./messages.js";
import { loopingRule } from "./successors.js";
import type { TlcReport } from "./report.js";
import { StateReader } from "./states.js";
import { type TlcTrace, readTrace } from "./trace.js";

/** The result of a TLC run. After a violation, the counts cover only the states searched so far. */
export interface TlcOutcome {
  readonly states: number;
  /** With several workers, the depth is approximate. */
  readonly depth: number;
  readonly violation: Violation | null;
}

/** Several workers may find a longer trace. Up to this many states, one worker searches again. */
const MAX_STATES_TO_SHORTEN = 500_000;

const INVARIANT_ERRORS: readonly number[] = [CODE.invariantBroken, CODE.invariantBrokenInitially];
const STEP_ERRORS: readonly number[] = [CODE.stepPropertyBroken, CODE.propertyBrokenInitially];
const INITIAL_ERRORS: readonly number[] = [
  CODE.invariantBrokenInitially,
  CODE.propertyBrokenInitially,
];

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
    selfLoop ? forbidsCycles(candidate) : checksOf(candidate, model).invariant === invariant,
  );
  return property ? { property: property.name, selfLoop } : null;
}

function traceIn({ errors: [error], trace }: TlcReport, job: Job): TlcTrace {
  const reader = new StateReader(tlaModule(job.ir).model);
  if (!INITIAL_ERRORS.includes(error.code)) return readTrace(trace, reader);
  const state = reader.state(error.text.slice(error.text.indexOf("\n") + 1));
  return { trace: [{ rule: null, state }], loop: null };
}

/** Finds the violated property among `candidates`. TLC names it only if it is an invariant. */
async function violationAmong(
  candidates: readonly PropertyDef[],
  report: TlcReport,
  job: Job,
  control: RunControl,
): Promise<Violation> {
  if (candidates.length === 1) return { property: candidates[0].name, ...traceIn(report, job) };
  for (const property of candidates) {
    const single = checkingOnly(job, [property]);
    const again = await runJob(single, {}, control);
    if (!again.passed) return violationIn(again, single, control);
  }
  throw new NoVerdictError("TLC found its properties broken together, but none alone");
}

/** The violation in a report that did not pass. Throws if the report shows none. */
async function violationIn(report: TlcReport, job: Job, control: RunControl): Promise<Violation> {
  const [error] = report.errors;
  if (error?.code === CODE.temporalPropertyBroken && report.finished && report.errors.length === 1)
    return violationAmong(temporalProperties(job), report, job, control);
  const isOfStep = report.finished && STEP_ERRORS.includes(error?.code);
  const broken = brokenInvariant(report, job);
  const loopAsserted = !job.locateSelfLoop && error?.text.includes(`"${SELF_LOOP_MESSAGE}"`);
  const mayBeLonger = !INITIAL_ERRORS.includes(error?.code) && workersFor(job, control) > 1;
  const isSmall = report.states <= MAX_STATES_TO_SHORTEN;
  if (loopAsserted || ((broken || isOfStep) && mayBeLonger && isSmall)) {
    const again = { ...job, safetyOnly: true, locateSelfLoop: loopAsserted || job.locateSelfLoop };
    const settings = { ...control, workers: isSmall ? 1 : control.workers, maxStates: undefined };
    return violationIn(await runJob(again, {}, settings), again, settings);
  }
  if (isOfStep) {
    const { model } = tlaModule(job.ir);
    const candidates = checkedProperties(job).filter((one) => checksOf(one, model).ofSteps);
    return violationAmong(candidates, report, job, control);
  }
  if (!broken) throw await failureOf(report, job, control);
  const { property } = broken;
  const { trace } = traceIn(report, job);
  if (!broken.selfLoop) return { property, trace, loop: null };
  const to = trace.length - 1;
  return { property, trace, loop: { to, rule: await loopingRule(job, trace[to].state, control) } };
}

export async function checkLocally(
  job: Job,
  launch: Launch,
  control: RunControl,
): Promise<TlcOutcome> {
  const report = await runJob(job, launch, control);
  const violation = report.passed ? null : await violationIn(report, job, control);
  return { states: report.states, depth: report.depth, violation };
}

/** Checks the temporal properties in a new search, after `safety` checked only the invariants. */
export async function checkTemporalAfter(
  safety: TlcOutcome,
  job: Job,
  control: RunControl,
): Promise<TlcOutcome> {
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

/** A shortest run to a state that a case of `sometimes` asks for, or null if there is none. */
export async function seek(job: Job, sought: CaseId, control: RunControl): Promise<Trace | null> {
  const asked = { ...checkingOnly(job, []), sought };
  const report = await runJob(asked, {}, { ...control, workers: 1 });
  if (report.passed) return null;
  if (report.finished && INVARIANT_ERRORS.includes(report.errors[0]?.code))
    return traceIn(report, asked).trace;
  const property = job.ir.properties.filter(({ name }) => name === sought.name);
  throw await failureOf(report, checkingOnly(job, property), control);
}
