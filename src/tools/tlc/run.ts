/** Has TLC check an instance's properties, and gives its verdict in the model's own terms. */
import type { ModelIR } from "../../ir/model.js";
import type { Instance } from "../../load/instance.js";
import type { RunControl } from "../../support/control.js";
import { type CheckpointOptions, withCheckpoints } from "./checkpoint.js";
import { type DistributedOptions, runDistributed } from "./distributed.js";
import { type Job, type SpecOptions } from "./job.js";
import { checkLocally, type TlcResult } from "./local.js";

export interface TlcOptions extends SpecOptions, CheckpointOptions {
  /** Run as a server, and leave the search to the workers that join it. */
  readonly distributed?: boolean | DistributedOptions;
}

export type { TlcResult };

/** Returns only with a verdict: a run that was killed, stopped or cut short throws. */
export function runTlc(
  ir: ModelIR,
  instance: Instance,
  options: TlcOptions,
  control: RunControl = {},
): Promise<TlcResult> {
  const job: Job = { ir, instance, tlc: options.tlc, spec: options.spec };
  const { distributed } = options;
  return withCheckpoints(job, options, control, (launch, pinned) =>
    distributed
      ? runDistributed(job, distributed === true ? {} : distributed, launch, pinned)
      : checkLocally(job, launch, pinned),
  );
}
