/** The check that has TLC search one instance. */
import type { Instance } from "../graph/instance.js";
import type { Check, Findings } from "../report/result.js";
import type { CheckpointOptions } from "../support/checkpoints.js";
import type { RunControl } from "../support/control.js";
import type { NetworkOptions } from "../tools/tlc/network.js";
import { watchingGrowth } from "./growth.js";
import type { RunOptions } from "./options.js";
import { type Session } from "./session.js";
import { tlcFindings, type TlcRuns } from "./tlc-reruns.js";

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
  const { seek } = await import("../tools/tlc/run.js");
  const { runsThatThrow } = await import("./tlc-throws.js");
  const { tlcOf } = await import("../tools/tlc/source.js");
  const { validateForTlc } = await import("./translation.js");
  const search = async (control: RunControl): Promise<Findings> => {
    const tlc = await tlcOf(session);
    const distributed = options.distributed && { port: options.port, address: options.address };
    const job = { ...options, tlc, distributed, model: session.model };
    const local = { tlc, spec: options.spec };
    const edited = options.spec !== undefined;
    // `check` needs no validation here, since it compares the verdicts and the whole graphs.
    const secondOpinion =
      explored || edited ? undefined : await validateForTlc(session.model, ir, instance, control);
    const context = { session, instance, explored, edited, secondOpinion };
    const run = runsThatThrow(context, ir, control);
    const runs: TlcRuns = {
      first: (properties) => run(properties, job),
      again: (properties) => run(properties, local),
      seek: (one) => seek({ ir, instance, ...local }, one, control),
    };
    return tlcFindings(context, runs, control);
  };
  // The explorer has already looked for growth, and an edited module is not the model.
  const isWatched = !explored && options.spec === undefined;
  return session.attempt({ kind: "search", tool: "tlc", instance }, (control) =>
    isWatched ? watchingGrowth(session, instance, control, () => search(control)) : search(control),
  );
}
