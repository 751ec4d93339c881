import { commandInput } from "../bundle.js";
import type { RunOptions } from "../checks/options.js";
import type { ModelInput } from "../checks/model-input.js";
import type { Report } from "../report/result.js";
import { ModelError } from "../support/errors.js";
import { writeWhole } from "../support/files.js";
import { type Flags, runOptions } from "./options.js";
import { deliver, type OutputFlags, requireUsableOutputs } from "./output.js";
import { errorJson } from "./print.js";

/** The action of a command that runs a model and reports on it. */
export function reportAction<Options extends RunOptions>(
  run: (input: ModelInput, options: Options) => Promise<Report>,
): (model: string | undefined, flags: Flags<Options> & OutputFlags) => Promise<void> {
  return async (model, flags) => {
    const input = commandInput(model);
    requireUsableOutputs(input.file, flags);
    const report = await run(input, runOptions<Options>(flags)).catch((error: unknown) => {
      // An earlier report in that place would pass for this model's.
      if (error instanceof ModelError && flags.report) writeWhole(flags.report, errorJson(error));
      throw error;
    });
    await deliver(report, flags);
  };
}
