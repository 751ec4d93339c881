/**
 * Runs TLC in distributed mode. That mode checks only invariants, and for a counterexample prints
 * only the last step, without the property. Local runs supply what is missing, so the verdict is
 * the same as that of a local run.
 */
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { failureOf } from "./error-location.js";
import { type Job, type Launch, runJob } from "./job.js";
import { CODE, type Message } from "./messages.js";
import { networkProperties, type NetworkOptions } from "./network.js";
import type { TlcReport } from "./report.js";
import { checkLocally, checkTemporalAfter, type TlcOutcome } from "./local.js";

async function serve(
  job: Job,
  options: NetworkOptions,
  launch: Launch,
  control: RunControl,
): Promise<TlcReport> {
  const { address, port, properties } = networkProperties(options);
  let threads = 0;
  // After a failed transfer TLC reassigns the states, but a surviving worker drops the successors
  // that it believes it has sent. So no states are lost only if that worker has died.
  let mayHaveLostStates = false;
  const progress = (text: string): void =>
    control.progress?.(
      threads > 0
        ? `${text}, ${threads} worker threads`
        : `${text}, waiting for workers at ${address}:${port}`,
    );
  const onMessage = (message: Message): void => {
    launch.onMessage?.(message);
    if (message.code === CODE.workerJoined) threads++;
    if (message.code === CODE.workerLeft) threads--;
    if (message.code === CODE.blockRepeated) mayHaveLostStates = true;
    if (message.code === CODE.workerLeft || message.text.includes("dead worker"))
      mayHaveLostStates = false;
    if (message.code === CODE.serverRunning) progress("TLC: ready");
  };
  const report = await runJob(
    job,
    {
      ...launch,
      distributed: true,
      properties: { ...launch.properties, ...properties },
      onMessage,
    },
    { ...control, progress },
  );
  if (report.errors.some(({ text }) => text.includes("Port already in use")))
    throw new NoVerdictError(`port ${port} is in use; choose another with --port`);
  if (report.passed && mayHaveLostStates)
    throw new NoVerdictError("a transfer from a worker broke off, and TLC may have lost states");
  return report;
}

export async function runDistributed(
  job: Job,
  options: NetworkOptions,
  launch: Launch,
  control: RunControl,
): Promise<TlcOutcome> {
  const locally = (part: Job, note: string): Promise<TlcOutcome> =>
    checkLocally(
      part,
      {},
      { ...control, progress: (text) => control.progress?.(`${text}; ${note}`) },
    );
  const safety = { ...job, safetyOnly: true };
  const report = await serve(safety, options, launch, control);
  if (!report.passed) {
    const faulted =
      report.trace.length > 0 || report.errors.some(({ code }) => code === CODE.initialState);
    const traced =
      faulted && (await locally(safety, "the workers found a fault, which is now traced here"));
    if (traced && traced.violation) return traced;
    throw await failureOf(report, safety, control);
  }
  const { states, depth } = report;
  return checkTemporalAfter({ states, depth, violation: null }, job, control);
}
