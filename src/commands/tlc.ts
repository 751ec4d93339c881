/** The command `tlc`: has TLC check one instance of the generated specification. */
import { runSession } from "../checks/run.js";
import type { ModelInput } from "../checks/model-input.js";
import { checkWithTlc, type TlcOptions } from "../checks/tlc.js";
import { viewIsTrusted } from "../checks/view.js";
import type { Report } from "../report/result.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { UsageError } from "../support/errors.js";

export function runTlcCommand(input: ModelInput, options: TlcOptions): Promise<Report> {
  return runSession("tlc", input, options, async (session) => {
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
