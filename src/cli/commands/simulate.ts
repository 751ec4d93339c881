import type { Command } from "commander";
import { runSimulate, SIMULATION_DEFAULTS } from "../../commands/simulate.js";
import { reportAction } from "../action.js";
import { addShared, examples, modelCommand, OUTPUTS, wholeNumber } from "../options.js";

export function register(program: Command): void {
  const { runs, seed, maxSteps, samples } = SIMULATION_DEFAULTS;
  const command = modelCommand(program, "simulate", "check the invariants on random runs")
    .option("--runs <N>", "how many runs", wholeNumber, runs)
    .option("--seed <N>", "the same seed gives the same runs", wholeNumber, seed)
    .option("--max-steps <N>", "the longest that a run may be", wholeNumber, maxSteps)
    .option("--against <TOOL>", "tlc: have it confirm the successors of sampled states")
    .option("--samples <N>", "how many states TLC confirms at most", wholeNumber, samples);
  addShared(command, [
    "param",
    "rules",
    "properties",
    "workers",
    "timeout",
    "failFast",
    "tlcJar",
    ...OUTPUTS,
  ])
    .addHelpText("after", examples("simulate -p n=5 --runs 200 --against tlc"))
    .action(reportAction(runSimulate));
}
