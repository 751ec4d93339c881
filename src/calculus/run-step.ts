import { resolveInstance } from "../search/plain/load/instances.js";
import { loadModel } from "../search/plain/load/model.js";
import { controlOf, type ModelFile, pathOf, type RunOptions } from "../checks/options.js";
import { showSteps } from "./step.js";

export interface StepOptions extends RunOptions {
  /** As `showSteps` takes it; by default, only the start is shown. */
  readonly path?: readonly string[];
}

/** The work of `stdform step`. */
export async function runStep(file: ModelFile, options: StepOptions): ReturnType<typeof showSteps> {
  const { control, finish } = controlOf(options);
  try {
    const model = loadModel(pathOf(file));
    return await showSteps(model, resolveInstance(model, options), options.path ?? [], control);
  } finally {
    finish();
  }
}
