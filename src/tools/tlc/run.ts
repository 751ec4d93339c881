/** Has TLC check an instance's properties, and gives its verdict in the model's own terms. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { CheckpointOptions } from "../../support/checkpoints.js";
import type { RunControl } from "../../support/control.js";
import type { Sources } from "../../support/source.js";
import { savedJob, withCheckpoints } from "./checkpoint.js";
import { runDistributed } from "./distributed.js";
import { needsTableau } from "./known-bugs.js";
import { type Job, type SpecOptions } from "./job.js";
import { checkLocally, checkTemporalAfter, type TlcOutcome } from "./local.js";
import type { NetworkOptions } from "./network.js";

export interface TlcRunOptions extends SpecOptions, CheckpointOptions {
  /** Run as a server, and leave the search to the workers that join it. */
  readonly distributed?: boolean | NetworkOptions;
  /** The model's source files. A checkpoint is valid only while they are unchanged. */
  readonly model?: Sources;
}

export type { TlcOutcome };
export { seek } from "./local.js";

/**
 * Stops at the first violation, and leaves out each `sometimes`.
 * Returns only with a verdict: a run that was killed, stopped or cut short throws.
 */
export async function runTlc(
  ir: ModelIR,
  instance: Instance,
  options: TlcRunOptions,
  control: RunControl = {},
): Promise<TlcOutcome> {
  const { tlc, spec, distributed, resume } = options;
  const asked: Job = { ir, instance, tlc, spec };
  const job = (resume && savedJob(resume, asked, Boolean(distributed))) || asked;
  return withCheckpoints(job, options, control, async (launch, pinned) => {
    if (distributed)
      return runDistributed(job, distributed === true ? {} : distributed, launch, pinned);
    if (resume === undefined || !needsTableau(job)) return checkLocally(job, launch, pinned);
    // A checkpoint lacks the tableau's nodes for the states that wait in the queue. TLC then
    // crashes, or follows no run past them.
    const safety = await checkLocally({ ...job, safetyOnly: true }, launch, pinned);
    return checkTemporalAfter(safety, job, control);
  });
}
