import type { Command } from "commander";
import { reportAction } from "../action.js";
import { addShared, examples, INSTANCE, LIMITS, modelCommand } from "../options.js";
import { OUTPUTS, wholeNumber } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(program, "crosscheck", "compare a tool's graph with the explorer's")
    .option("--against <TOOL>", "tlc, isabelle, calculus or fast (default: tlc)")
    .option("--spec <FILE>", "use this TLA+ module or Isabelle theory in place of a fresh one")
    .option("--seed <N>", "for the calculus's random orders of evaluation", wholeNumber);
  addShared(command, [...INSTANCE, ...LIMITS, "tlcJar", "isabelle", ...OUTPUTS])
    .addHelpText(
      "after",
      examples("crosscheck -p n=2 --against isabelle", "crosscheck model.ts --spec Edited.tla"),
    )
    .action(
      reportAction(async (subject, options) =>
        (await import("../../commands/crosscheck.js")).runCrosscheck(subject, options),
      ),
    );
}
