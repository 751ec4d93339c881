import type { Command } from "commander";
import { commandInput } from "../../bundle.js";
import { controlOf, type RunOptions } from "../../checks/options.js";
import { resolveInstance } from "../../search/plain/load/instances.js";
import { loadModel } from "../../search/plain/load/model.js";
import { EXIT } from "../../support/errors.js";
import { addShared, examples, type Flags, modelCommand, names, runOptions } from "../options.js";
import { linesOf, print } from "../print.js";

interface StepOptions extends RunOptions {
  /** As `showSteps` takes it; by default, only the start is shown. */
  readonly path?: readonly string[];
}

async function runStep(file: string, options: StepOptions): ReturnType<typeof showSteps> {
  const { showSteps } = await import("../../calculus/step.js");
  const { control, finish } = controlOf(options);
  try {
    const model = loadModel(file);
    return await showSteps(model, resolveInstance(model, options), options.path ?? [], control);
  } finally {
    finish();
  }
}

export function register(program: Command): void {
  const command = modelCommand(program, "step", "show steps in the model and the paper's calculus");
  command.option("--path <A,B:K>", "the rules to take; :K picks a rule's K-th step", names);
  addShared(command, ["param", "rules", "json"], ["workers", "maxStates", "timeout"])
    .addHelpText("after", examples("step", "step --path TI:2,SR4,SR3", "step -p n=3 --path SR1:2"))
    .action(async (model: string | undefined, flags: Flags<StepOptions> & { json?: boolean }) => {
      const { data, lines } = await runStep(
        commandInput(model).file,
        runOptions<StepOptions>(flags),
      );
      print(flags, data, () => linesOf(lines));
      process.exitCode = data.ok ? EXIT.holds : EXIT.fails;
    });
}
