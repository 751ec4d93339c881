/** Has TLC check an instance's properties, and gives its verdict in the model's own terms. */
import type { Violation } from "../../explore/trace.js";
import type { ModelIR } from "../../ir/model.js";
import type { Instance } from "../../load/instance.js";
import type { RunControl } from "../../support/control.js";
import { type CheckpointOptions, withCheckpoints } from "./checkpoint.js";
import { type DistributedOptions, runDistributed } from "./distributed.js";
import { type Job, runJob, type SpecOptions } from "./job.js";
import { violationIn } from "./violation.js";

export interface TlcOptions extends SpecOptions, CheckpointOptions {
  /** Run as a server, and leave the search to the workers that join it. */
  readonly distributed?: boolean | DistributedOptions;
}

/** After a violation, the counts are those so far. */
export interface TlcResult {
  readonly states: number;
  /** With several workers this may be too high. */
  readonly depth: number;
  readonly violation: Violation | null;
}

/** Returns only with a verdict: a run that was killed, stopped or cut short throws. */
export function runTlc(
  ir: ModelIR,
  instance: Instance,
  options: TlcOptions,
  control: RunControl = {},
): Promise<TlcResult> {
  const job: Job = { ir, instance, tlc: options.tlc, spec: options.spec };
  const { distributed } = options;
  return withCheckpoints(job, options, control, async (launch, pinned) => {
    if (distributed)
      return runDistributed(job, distributed === true ? {} : distributed, launch, pinned);
    const report = await runJob(job, launch, pinned);
    const violation = report.passed ? null : await violationIn(report, job, pinned);
    return { states: report.states, depth: report.depth, violation };
  });
}
