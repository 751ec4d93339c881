import { commandSubject } from "../bundle.js";
import type { RunOptions } from "../checks/options.js";
import type { Subject } from "../checks/subject.js";
import type { Report } from "../report/result.js";
import { ModelError } from "../support/errors.js";
import { writeWhole } from "../support/files.js";
import { type Flags, runOptions } from "./options.js";
import { deliver, type OutputFlags, requireUsableOutputs } from "./output.js";
import { errorJson } from "./print.js";

/** The action of a command that runs a model and reports on it. */
export function reportAction<Options extends RunOptions>(
  run: (subject: Subject, options: Options) => Promise<Report>,
): (model: string | undefined, flags: Flags<Options> & OutputFlags) => Promise<void> {
  return async (model, flags) => {
    const subject = commandSubject(model);
    requireUsableOutputs(subject.file, flags);
    const report = await run(subject, runOptions<Options>(flags)).catch((error: unknown) => {
      // An earlier report in that place would pass for this model's.
      if (error instanceof ModelError && flags.report) writeWhole(flags.report, errorJson(error));
      throw error;
    });
    await deliver(report, flags);
  };
}
