/** Makes a TLC run fail where the model throws, even if TLC's lazy evaluation skips the throw. */
import { withThrowTests } from "../compiler/targets/tla/throw-tests.js";
import type { ModelIR } from "../compiler/ir/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import { savedJob } from "../tools/tlc/checkpoint.js";
import { runTlc, type TlcRunOptions, type TlcOutcome } from "../tools/tlc/run.js";
import { searchFindings } from "./explore.js";
import type { TlcContext } from "./tlc-verdict.js";

export type TlcRun = (properties: readonly string[], options: TlcRunOptions) => Promise<TlcOutcome>;

/** Each run throws a ModelError if the model throws in a state that it reaches. */
export function runsThatThrow(context: TlcContext, ir: ModelIR, control: RunControl): TlcRun {
  const { session, instance, edited, explored } = context;
  const untested: TlcRun = (properties, options) =>
    runTlc(ir, { ...instance, properties }, options, control);
  // The explorer's search has already found any throw. An edited module is not the model.
  if (edited || explored) return untested;
  // Constructing the system runs `init`, and so reports a throw there.
  const system = new TransitionSystem(session.model, instance);
  const { ir: tested, tests } = withThrowTests(ir, instance);
  let isSettled = tests.length === 0;

  async function leaveToExplorer(): Promise<void> {
    try {
      await searchFindings(session.model, instance, "auto", control);
      isSettled = true;
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      throw new NoVerdictError(
        `TLC cannot tell whether the model throws, and nor could the explorer: ${error.message}`,
      );
    }
  }

  return async (properties, options) => {
    if (isSettled) return untested(properties, options);
    const { tlc, resume, distributed } = options;
    const job = { ir, instance: { ...instance, properties }, tlc };
    // A checkpoint made without the throw tests holds states that were never tested.
    if (resume && savedJob(resume, job, Boolean(distributed))) {
      await leaveToExplorer();
      return untested(properties, options);
    }
    const all = { ...instance, properties: [...properties, ...tests] };
    const result = await runTlc(tested, all, options, control);
    const { violation } = result;
    if (!violation || !tests.includes(violation.property)) return result;
    const { state } = violation.trace[violation.trace.length - 1];
    if (system.inConstraint(state, violation.trace.at(-2)?.state)) system.successors(state);
    await leaveToExplorer();
    // The specification leaves the failed operation out, and so does not take the `catch`.
    if (ir.hasCatch)
      throw new NoVerdictError(
        "the model may catch an error that is not from a throw statement, which TLC cannot follow; " +
          "test first for what would fail, as in if (map.has(key)), or use explore",
      );
    return untested(properties, { tlc });
  };
}
