import type { Instance } from "../graph/instance.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { Check, Report } from "../report/result.js";
import { UsageError } from "../support/errors.js";
import type { CheckpointOptions } from "../tools/tlc/checkpoint.js";
import type { NetworkOptions } from "../tools/tlc/network.js";
import type { ModelFile, RunOptions } from "../checks/options.js";
import { runSession, type Session } from "../checks/session.js";
import { judgeTlcPass, judgeTlcViolation } from "../checks/tlc-verdict.js";
import { viewIsTrusted } from "../checks/view.js";

export interface TlcOptions extends RunOptions, CheckpointOptions, NetworkOptions {
  /** A TLA+ module to use in place of a fresh one. */
  readonly spec?: string;
  /** Run as a server, and leave the search to the workers that join it. */
  readonly distributed?: boolean;
}

export async function checkWithTlc(
  session: Session,
  instance: Instance,
  options: TlcOptions = {},
  explored?: Check,
): Promise<Check> {
  const ir = await session.ir(instance);
  const { runTlc } = await import("../tools/tlc/run.js");
  return session.attempt({ kind: "search", tool: "tlc", instance }, async (control) => {
    const tlc = await session.tlc();
    const distributed = options.distributed && { port: options.port, address: options.address };
    const job = { ...options, tlc, distributed };
    const { states, violation } = await runTlc(ir, instance, job, control);
    const context = { session, instance, explored, edited: options.spec !== undefined };
    const judged = violation
      ? judgeTlcViolation(context, violation)
      : await judgeTlcPass(context, control);
    return { states, properties: instance.properties, violation: null, ...judged };
  });
}

export function runTlcCommand(file: ModelFile, options: TlcOptions): Promise<Report> {
  return runSession("tlc", file, options, async (session) => {
    const instance = resolveInstance(session.model, options);
    if (!options.distributed && (options.port ?? options.address) !== undefined)
      throw new UsageError("--port and --address go with --distributed");
    if (options.spec !== undefined)
      session.warnings.push(`the verdicts are those of ${options.spec}, not of the model`);
    if (session.model.definition.constraint)
      session.warnings.push("what was checked holds only within the constraint");
    if (await viewIsTrusted(session, instance)) await checkWithTlc(session, instance, options);
  });
}
