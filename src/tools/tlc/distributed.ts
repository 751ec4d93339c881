/**
 * A run on TLC's distributed mode. That mode checks invariants alone, and prints a counterexample
 * without saying to what; local runs make up for both, so that the verdict is a local run's.
 */
import type { Violation } from "../../explore/trace.js";
import type { State } from "../../load/instance.js";
import type { RunControl } from "../../support/control.js";
import { definition } from "../../targets/tla/definition.js";
import { tlaModule } from "../../targets/tla/module.js";
import { lookUp } from "../../targets/tla/names.js";
import { checksOf } from "../../targets/tla/properties.js";
import { atom, bullets, relation } from "../../targets/tla/syntax.js";
import { printValue } from "../../targets/tla/values.js";
import { type Job, type Launch, runJob } from "./job.js";
import { CODE, type Message } from "./messages.js";
import { networkProperties, type NetworkOptions } from "./network.js";
import type { TlcReport } from "./report.js";
import type { TlcResult } from "./run.js";
import { StateReader } from "./states.js";
import { readBehaviour } from "./trace.js";
import {
  brokenInvariant,
  checkedProperties,
  checkingOnly,
  MAX_STATES_TO_SHORTEN,
  violationIn,
} from "./violation.js";

export type DistributedOptions = NetworkOptions;

/** The job of checking `state` and the steps from it, and going no further. */
function startingAt(job: Job, state: State): Job {
  const { model } = tlaModule(job.ir);
  const equations = job.ir.state.fields.map(({ name, type }) =>
    relation(atom(lookUp(model.names.variables, name)), "=", printValue(state[name], type, model)),
  );
  return {
    ...job,
    overrides: (scope) => {
      const [init, stop] = [scope.claim("MCInit"), scope.claim("MCStop")];
      const definitions = [
        definition(init, [], bullets("/\\", equations)),
        `${stop} == vars' # vars'`,
      ];
      return { definitions, init, actionConstraint: stop };
    },
  };
}

async function explain(report: TlcReport, job: Job, control: RunControl): Promise<Violation> {
  const faulted =
    report.trace.length > 0 || report.errors.some(({ code }) => code === CODE.initialState);
  if (!faulted) throw report.failure();
  const alone = { ...control, workers: 1, maxStates: undefined };
  if (report.trace.length === 0 || report.states <= MAX_STATES_TO_SHORTEN)
    return violationIn(await runJob(job, {}, alone), job, alone);
  const { trace } = readBehaviour(report.trace, new StateReader(tlaModule(job.ir).model));
  const replay = await runJob(startingAt(job, trace[trace.length - 1].state), {}, alone);
  const broken =
    replay.errors[0]?.code === CODE.invariantBrokenInitially && brokenInvariant(replay, job);
  if (!broken) throw (replay.passed ? report : replay).failure();
  return { property: broken.property, trace, loop: null };
}

export async function runDistributed(
  job: Job,
  options: DistributedOptions,
  launch: Launch,
  control: RunControl,
): Promise<TlcResult> {
  const { address, port, properties } = networkProperties(options);
  const safety = { ...job, safetyOnly: true };
  let threads = 0;
  const onMessage = (message: Message): void => {
    launch.onMessage?.(message);
    if (message.code === CODE.workerJoined) threads++;
    if (message.code === CODE.workerLeft) threads--;
    if (message.code === CODE.serverRunning) progress("TLC: ready");
  };
  const progress = (text: string): void =>
    control.progress?.(
      threads > 0
        ? `${text}, ${threads} worker threads`
        : `${text}, waiting for workers at ${address}:${port}`,
    );
  const report = await runJob(
    safety,
    {
      ...launch,
      distributed: true,
      properties: { ...launch.properties, ...properties },
      onMessage,
    },
    { ...control, progress },
  );
  const { states, depth } = report;
  if (!report.passed) return { states, depth, violation: await explain(report, safety, control) };

  const { model } = tlaModule(job.ir);
  const left = checkedProperties(job).filter((property) => checksOf(property, model).temporal);
  if (left.length === 0) return { states, depth, violation: null };
  const local = checkingOnly(job, left);
  const note = `checking ${left.map(({ name }) => name).join(", ")} on this machine alone`;
  const here = { ...control, progress: (text: string) => control.progress?.(`${text}; ${note}`) };
  const second = await runJob(local, {}, here);
  return {
    states,
    depth,
    violation: second.passed ? null : await violationIn(second, local, here),
  };
}
