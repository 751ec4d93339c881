/** The command `tlc`: has TLC check one instance of the generated specification. */
import type { Session } from "../checks/session.js";
import { checkWithTlc, type TlcOptions } from "../checks/tlc.js";
import { viewIsTrusted } from "../checks/view.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { isConstrained } from "../search/plain/load/model.js";
import { UsageError } from "../support/errors.js";

export async function tlc(session: Session, options: TlcOptions): Promise<void> {
  const instance = resolveInstance(session.model, options);
  if (!options.distributed && (options.port ?? options.address) !== undefined)
    throw new UsageError("--port and --address go with --distributed");
  if (options.spec !== undefined)
    session.warnings.push(`the verdicts are those of ${options.spec}, not of the model`);
  if (isConstrained(session.model))
    session.warnings.push("what was checked holds only within the constraint");
  if (await viewIsTrusted(session, instance)) await checkWithTlc(session, instance, options);
}
