import type { Command } from "commander";
import type { InductOptions } from "../../commands/induct.js";
import { reportAction } from "../action.js";
import { addShared, examples, modelCommand } from "../options.js";

export function register(program: Command): void {
  const command = modelCommand(
    program,
    "induct",
    "look for steps that break the invariants and lemmas",
  );
  addShared(command, ["param", "properties", "timeout"], ["workers"]);
  addShared(command, ["json", "report", "junit", "markdown", "html"])
    .addHelpText("after", examples("induct model.ts", "induct model.ts -p n=5 --properties Safe"))
    .action(
      reportAction<InductOptions>(async (subject, options) =>
        (await import("../../commands/induct.js")).runInduct(subject, options),
      ),
    );
}
