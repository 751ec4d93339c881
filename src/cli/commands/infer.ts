import type { Command } from "commander";
import type { InferOptions } from "../../checks/infer.js";
import { reportAction } from "../action.js";
import { addShared, examples, modelCommand } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(
    program,
    "infer",
    "find the lemmas that make the invariants inductive",
  );
  addShared(command, ["lemmaFile", "lemmaSeed", "properties", "timeout"], ["workers"]);
  addShared(command, ["json", "report", "junit", "markdown", "html"])
    .addHelpText("after", examples("infer model.ts", "infer model.ts --seed 2 --out lemmas.ts"))
    .action(
      reportAction<InferOptions>(async (subject, options) =>
        (await import("../../commands/infer.js")).runInfer(subject, options),
      ),
    );
}
