/** What one instance shows, for the prover's searches for a counterexample or a witness. */
import type { Instance } from "../../graph/instance.js";
import type { Outcomes } from "../../graph/trace.js";
import { type Engine, type EngineControl, searchWithEngine } from "../../search/choose.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { shorten } from "../../search/plain/simulate/shorten.js";
import { walk, type WalkPlan } from "../../search/plain/simulate/walk.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import { StateLimitError } from "../../support/errors.js";

/** Searches breadth-first. If that reaches the limit on states, takes the random `walks`. */
export async function outcomesIn(
  model: LoadedModel,
  instance: Instance,
  { engine, walks }: { readonly engine: Engine; readonly walks: WalkPlan },
  control: EngineControl,
): Promise<Pick<Outcomes, "violation" | "witnesses" | "ranks">> {
  try {
    return await searchWithEngine(model, instance, engine, control);
  } catch (error) {
    if (!(error instanceof StateLimitError)) throw error;
    const system = new TransitionSystem(model, instance);
    const unlimited = { ...control, maxStates: undefined };
    const { violation, witnesses } = await walk(system, walks, unlimited);
    return { violation: violation && (await shorten(system, violation, unlimited)), witnesses };
  }
}
