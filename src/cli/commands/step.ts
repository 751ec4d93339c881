import type { Command } from "commander";
import type { StepOptions } from "../../calculus/run-step.js";
import { EXIT } from "../../support/errors.js";
import { addShared, examples, type Flags, modelCommand, names, runOptions } from "../options.js";
import { linesOf, print } from "../print.js";

export function register(program: Command): void {
  const command = modelCommand(program, "step", "show steps in the model and the paper's calculus");
  command.option("--path <A,B:K>", "the rules to take; :K picks a rule's K-th step", names);
  addShared(command, ["param", "rules", "json"], ["workers", "maxStates", "timeout"])
    .addHelpText("after", examples("step", "step --path TI:2,SR4,SR3", "step -p n=3 --path SR1:2"))
    .action(async (model: string | undefined, flags: Flags<StepOptions> & { json?: boolean }) => {
      const { runStep } = await import("../../calculus/run-step.js");
      const { data, lines } = await runStep(model, runOptions<StepOptions>(flags));
      print(flags, data, () => linesOf(lines));
      process.exitCode = data.ok ? EXIT.holds : EXIT.fails;
    });
}
