import type { Report } from "../report/result.js";
import type { ModelFile, RunOptions } from "../run/options.js";
import { type Flags, runOptions } from "./options.js";
import { deliver, type OutputFlags, requireUsableOutputs } from "./output.js";

/** The action of a command that runs a model and reports on it. */
export function reportAction<Options extends RunOptions>(
  run: (model: ModelFile, options: Options) => Promise<Report>,
): (model: string | undefined, flags: Flags<Options> & OutputFlags) => Promise<void> {
  return async (model, flags) => {
    requireUsableOutputs(flags);
    await deliver(await run(model, runOptions<Options>(flags)), flags);
  };
}
