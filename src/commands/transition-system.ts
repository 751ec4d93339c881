/** The library's `transitionSystem`: one instance of a model, with the static checks of a search. */
import type { ModelInput } from "../checks/model-input.js";
import { lintedSystem } from "../checks/plan.js";
import { checkTypes } from "../checks/static-checks.js";
import type { ModelTypes } from "../conformance/model-types.js";
import { type ModelSystem, modelSystemOf, type SystemOptions } from "../library/system.js";

export async function transitionSystem<Types extends ModelTypes>(
  input: ModelInput,
  { parameters }: SystemOptions<Types>,
): Promise<ModelSystem<Types>> {
  const system = await lintedSystem("transitionSystem", input, parameters);
  await checkTypes(system.model);
  return modelSystemOf(system);
}
