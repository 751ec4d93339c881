import type { Command } from "commander";
import { runTlcCommand } from "../../run/tlc.js";
import { reportAction } from "../action.js";
import { addShared, examples, INSTANCE, LIMITS, modelCommand, OUTPUTS } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(program, "tlc", "run TLC on one instance of the emitted spec")
    .option("--spec <FILE>", "use this TLA+ module in place of a fresh one")
    .option("--distributed", "serve the search to `stdform worker` processes; no authentication")
    .option("--checkpoint <DIR>", "keep TLC's checkpoints in this folder")
    .option("--resume", "go on from the last checkpoint in that folder");
  addShared(command, [...INSTANCE, ...LIMITS, "tlcJar", ...OUTPUTS])
    .addHelpText("after", examples("tlc -p n=3 --view", "tlc model.ts --checkpoint run1 --resume"))
    .action(reportAction(runTlcCommand));
}
