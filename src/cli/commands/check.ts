/** `stdform check`, with its `--watch` mode. */
import { commandInput } from "../../bundle.js";
import type { CheckOptions } from "../../commands/check/check.js";
import { EXIT, StdformError, UsageError } from "../../support/errors.js";
import { type CommandSpec, reportAction } from "../command.js";
import { type Flags, INSTANCE, LIMITS, names, OUTPUTS, runOptions } from "../options.js";
import { deliver, type OutputFlags, requireUsableOutputs } from "../output.js";
import { printError } from "../print.js";

type CheckFlags = Flags<CheckOptions> & OutputFlags & { readonly watch?: boolean };

async function watchAction(model: string | undefined, flags: CheckFlags): Promise<void> {
  if (flags.require) throw new UsageError("--watch runs only the explorer, so not with --require");
  const input = commandInput(model);
  requireUsableOutputs(input.file, flags);
  process.exitCode = EXIT.noVerdict;
  const { watch } = await import("../../commands/check/watch.js");
  await watch(input, runOptions(flags), async (outcome) => {
    if (outcome instanceof StdformError) {
      printError(outcome, flags.json ?? false);
      process.exitCode = outcome.exitCode;
    } else await deliver(outcome, flags);
    process.stderr.write("\nWatching for changes. Ctrl-C ends it.\n\n");
  });
}

export const check: CommandSpec = {
  name: "check",
  summary: "generate, explore, run every tool and compare",
  own: [
    ["--require <TOOLS>", "fail if one of these is missing: tlc, isabelle", names],
    ["--skip <TOOLS>", "leave these out: tlc, isabelle, calculus", names],
    ["--watch", "generate and explore on each save"],
  ],
  shared: [...INSTANCE, ...LIMITS, "failFast", "tlcJar", "isabelle", ...OUTPUTS],
  examples: [
    "check model.ts",
    "check model.ts -p n=4 --skip isabelle",
    "check model.ts --require tlc,isabelle --html report.html",
  ],
  action: (model: string | undefined, flags: CheckFlags) =>
    flags.watch ? watchAction(model, flags) : reportAction("check")(model, flags),
};
