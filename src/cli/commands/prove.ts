import type { Command } from "commander";
import { reportAction } from "../action.js";
import { addShared, examples, modelCommand } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(
    program,
    "prove",
    "find and check proofs for all parameters, in Isabelle",
  );
  command.option("--infer", "first find the lemmas that the proofs need");
  addShared(command, ["lemmaFile", "lemmaSeed", "properties", "workers", "timeout", "isabelle"]);
  addShared(command, ["json", "report", "junit", "markdown", "html"])
    .addHelpText(
      "after",
      examples("prove model.ts", "prove --infer model.ts", "prove --properties Agreement"),
    )
    .action(
      reportAction(async (subject, options) =>
        (await import("../../commands/prove.js")).runProve(subject, options),
      ),
    );
}
