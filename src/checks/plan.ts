/** Loads the instance that `conform`, `traces` or a test steps through, and checks their options. */
import type { PlanOptions } from "../conformance/drive/plan-options.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import { loadModel } from "../search/plain/load/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import type { RunControl } from "../support/control.js";
import { UsageError } from "../support/errors.js";
import type { ModelInput } from "./model-input.js";
import { requireCount, type RunOptions } from "./options.js";
import { Session } from "./session.js";
import { lintBeforeChecks } from "./static-checks.js";

export interface PlannedRunOptions
  extends PlanOptions, Pick<RunOptions, "timeout" | "signal" | "progress"> {
  /** Omitted parameters take the model's defaults. */
  readonly parameters?: object;
}

/** Refuses lint errors. The caller must check the types before anything passes. */
export async function lintedSystem(
  command: string,
  input: ModelInput,
  parameters: object | undefined,
  control: RunControl = {},
): Promise<TransitionSystem> {
  const model = loadModel(input.file);
  const choice = { parameters: { ...parameters } };
  await lintBeforeChecks(new Session(input, model, choice, control), command);
  return new TransitionSystem(model, resolveInstance(model, choice));
}

export async function systemToPlan(
  command: "conform" | "traces",
  input: ModelInput,
  options: PlannedRunOptions,
  control: RunControl,
): Promise<TransitionSystem> {
  const { runs, seed = 0, maxSteps, maxTransitions } = options;
  requireCount("the number of runs", runs);
  requireCount("the seed", seed, 0);
  requireCount("the limit on steps", maxSteps);
  requireCount("the limit on transitions", maxTransitions);
  if (seed >= 2 ** 32) throw new UsageError(`the seed must be below ${2 ** 32}`);
  return lintedSystem(command, input, options.parameters, control);
}
