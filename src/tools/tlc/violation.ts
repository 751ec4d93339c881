/** Turns what TLC says about a fault into the property that is broken and a run that breaks it. */
import type { Violation } from "../../explore/trace.js";
import type { PropertyDef } from "../../ir/model.js";
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { SELF_LOOP_MESSAGE } from "../../targets/tla/instance.js";
import { tlaModule } from "../../targets/tla/module.js";
import { checksOf } from "../../targets/tla/properties.js";
import { type Job, runJob, workerCount } from "./job.js";
import { CODE } from "./messages.js";
import { loopingRule } from "./one-step.js";
import type { TlcReport } from "./report.js";
import { StateReader } from "./states.js";
import { readBehaviour } from "./trace.js";

/** Several workers may find a longer trace. Up to this many states, one worker searches again. */
export const MAX_STATES_TO_SHORTEN = 500_000;

export function checkedProperties({ ir, instance }: Job): PropertyDef[] {
  return ir.properties.filter(({ name }) => instance.properties.includes(name));
}

/** The properties that need TLC's liveness checker; all `terminates` share one formula. */
export function temporalProperties(job: Job): PropertyDef[] {
  const { model } = tlaModule(job.ir);
  const formulas = checkedProperties(job).map((property) => checksOf(property, model).temporal);
  return checkedProperties(job).filter(
    (_, i) => formulas[i] && formulas.indexOf(formulas[i]) === i,
  );
}

export const checkingOnly = (job: Job, properties: readonly PropertyDef[]): Job => ({
  ...job,
  instance: { ...job.instance, properties: properties.map(({ name }) => name) },
});

/** The property that the report's first error is about, if it is a broken invariant or a loop. */
export function brokenSafety(
  report: TlcReport,
  job: Job,
): { property: string; selfLoop: boolean } | null {
  const [error] = report.errors;
  const { model } = tlaModule(job.ir);
  if (!error || !report.finished) return null;
  const selfLoop = error.text.includes(`"${SELF_LOOP_MESSAGE}"`);
  const isInvariant =
    error.code === CODE.invariantBroken || error.code === CODE.invariantBrokenInitially;
  const invariant = isInvariant ? /^Invariant (\w+)/.exec(error.text)?.[1] : null;
  const property = checkedProperties(job).find((candidate) =>
    isInvariant
      ? checksOf(candidate, model).invariant === invariant
      : selfLoop && candidate.kind === "terminates",
  );
  return property ? { property: property.name, selfLoop: !isInvariant } : null;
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
export async function violationIn(
  report: TlcReport,
  job: Job,
  control: RunControl,
): Promise<Violation> {
  const [error] = report.errors;
  if (error?.code === CODE.temporalPropertyBroken && report.finished && report.errors.length === 1)
    return temporalViolation(report, job, control);
  const broken = brokenSafety(report, job);
  if (!broken) throw report.failure();
  const { property } = broken;
  const reader = new StateReader(tlaModule(job.ir).model);
  if (error.code === CODE.invariantBrokenInitially) {
    const state = reader.state(error.text.slice(error.text.indexOf("\n") + 1));
    return { property, trace: [{ rule: null, state }], loop: null };
  }
  if (workerCount(control) > 1 && report.states <= MAX_STATES_TO_SHORTEN) {
    const alone = { ...control, workers: 1, maxStates: undefined };
    return violationIn(await runJob({ ...job, safetyOnly: true }, {}, alone), job, alone);
  }
  const { trace } = readBehaviour(report.trace, reader);
  if (!broken.selfLoop) return { property, trace, loop: null };
  const to = trace.length - 1;
  return { property, trace, loop: { to, rule: await loopingRule(job, trace[to].state, control) } };
}
