import type { Command } from "commander";
import { commandInput } from "../../bundle.js";
import type { CheckOptions } from "../../commands/check/check.js";
import { EXIT, StdformError, UsageError } from "../../support/errors.js";
import { reportAction } from "../action.js";
import {
  addShared,
  examples,
  type Flags,
  INSTANCE,
  LIMITS,
  modelCommand,
  names,
  OUTPUTS,
  runOptions,
} from "../options.js";
import { deliver, type OutputFlags, requireUsableOutputs } from "../output.js";
import { printError } from "../print.js";

type CheckFlags = Flags<CheckOptions> & OutputFlags & { readonly watch?: boolean };

const checkAction = reportAction<CheckOptions>(async (input, options) =>
  (await import("../../commands/check/check.js")).runCheck(input, options),
);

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

export function register(program: Command): void {
  const command = modelCommand(program, "check", "generate, explore, run every tool and compare")
    .option("--require <TOOLS>", "fail if one of these is missing: tlc, isabelle", names)
    .option("--skip <TOOLS>", "leave these out: tlc, isabelle, calculus", names)
    .option("--watch", "generate and explore on each save");
  addShared(command, [...INSTANCE, ...LIMITS, "failFast", "tlcJar", "isabelle", ...OUTPUTS])
    .addHelpText(
      "after",
      examples(
        "check model.ts",
        "check model.ts -p n=4 --skip isabelle",
        "check model.ts --require tlc,isabelle --html report.html",
      ),
    )
    .action((model: string | undefined, flags: CheckFlags) =>
      flags.watch ? watchAction(model, flags) : checkAction(model, flags),
    );
}
