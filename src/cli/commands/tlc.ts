import type { Command } from "commander";
import { reportAction } from "../action.js";
import { addShared, examples, INSTANCE, LIMITS, modelCommand } from "../options.js";
import { OUTPUTS, wholeNumber } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(program, "tlc", "run TLC on one instance of the emitted spec")
    .option("--spec <FILE>", "use this TLA+ module in place of a fresh one")
    .option("--distributed", "serve the search to `stdform worker` processes; no authentication")
    .option("--port <N>", "the server's port (default: 10997)", wholeNumber)
    .option("--address <HOST>", "how workers reach this machine (default: its first address)")
    .option("--checkpoint <DIR>", "keep TLC's checkpoints in this new folder")
    .option("--checkpoint-seconds <N>", "the time between them (default: 600)", wholeNumber)
    .option("--resume <DIR>", "go on from the last checkpoint in this folder");
  addShared(command, [...INSTANCE, ...LIMITS, "failFast", "tlcJar", ...OUTPUTS])
    .addHelpText(
      "after",
      examples("tlc -p n=3 --view", "tlc model.ts --checkpoint run1", "tlc model.ts --resume run1"),
    )
    .action(
      reportAction(async (subject, options) =>
        (await import("../../commands/tlc.js")).runTlcCommand(subject, options),
      ),
    );
}
