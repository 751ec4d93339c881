import type { Command } from "commander";
import { reportAction } from "../action.js";
import { addShared, examples, INSTANCE, LIMITS, modelCommand } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(program, "generate", "write the TLA+ and Isabelle files")
    .option("--out <DIR>", "where to write them (default: generated/ beside the model)")
    .option("--target <TARGET>", "only tla, or only isabelle")
    .option("--check", "write nothing, and fail on a stale file");
  addShared(command, [...INSTANCE, "json"], LIMITS)
    .addHelpText(
      "after",
      examples("generate model.ts --check", "generate model.ts --target tla -p n=5 --out specs"),
    )
    .action(
      reportAction(async (subject, options) =>
        (await import("../../commands/generate.js")).runGenerate(subject, options),
      ),
    );
}
