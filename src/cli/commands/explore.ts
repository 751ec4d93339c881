import type { Command } from "commander";
import { runExplore } from "../../commands/explore.js";
import { reportAction } from "../action.js";
import { addShared, examples, INSTANCE, LIMITS, modelCommand, OUTPUTS } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(
    program,
    "explore",
    "search one instance, with no other tool",
  ).option("--engine <NAME>", "auto, plain or fast (default: auto)");
  addShared(command, [...INSTANCE, ...LIMITS, "failFast", ...OUTPUTS])
    .optionsGroup("Output:")
    .option("--dot <FILE>", "write the graph of a small instance for Graphviz")
    .addHelpText("after", examples("explore -p n=3 --view", "explore model.ts --itf trace.json"))
    .action(reportAction(runExplore));
}
