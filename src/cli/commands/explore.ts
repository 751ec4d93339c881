import type { Command } from "commander";
import { runExplore } from "../../commands/explore.js";
import { reportAction } from "../action.js";
import {
  addShared,
  examples,
  INSTANCE,
  LIMITS,
  modelCommand,
  OUTPUTS,
  seconds,
} from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(program, "explore", "search one instance, with no other tool")
    .option("--engine <NAME>", "auto, plain or fast (default: auto)")
    .option(
      "--symmetry",
      "count states that differ by a permutation of interchangeable values as one",
    )
    .option(
      "--memory <SIZE>",
      "go on on disk beyond this, such as 2G (default: half the machine's)",
    )
    .option(
      "--fingerprints",
      "on disk, tell states apart by 64 bits, and state the chance of a miss",
    )
    .option("--checkpoint <DIR>", "keep the search in this new folder, with checkpoints")
    .option("--checkpoint-seconds <N>", "the time between them (default: 30)", seconds)
    .option("--resume <DIR>", "go on from the last checkpoint in this folder");
  addShared(command, [...INSTANCE, ...LIMITS, "failFast", ...OUTPUTS])
    .optionsGroup("Output:")
    .option("--dot <FILE>", "write the graph of a small instance for Graphviz")
    .addHelpText(
      "after",
      examples(
        "explore -p n=3 --view",
        "explore model.ts --itf trace.json",
        "explore model.ts --memory 2G --checkpoint run1",
      ),
    )
    .action(reportAction(runExplore));
}
