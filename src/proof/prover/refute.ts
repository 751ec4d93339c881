/** Searches small instances for a run that breaks a property whose proof is stuck. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { RankCheck, Violation } from "../../graph/trace.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import type { RunControl } from "../../support/control.js";
import { isFailure, ModelError, OverflowError } from "../../support/errors.js";
import { sampleOf } from "../sampling/samples.js";
import { sizesOf } from "../sampling/sizes.js";
import { outcomesIn } from "./outcomes.js";

export interface Refutations {
  readonly violations: readonly { readonly instance: Instance; readonly violation: Violation }[];
  /** The first fault of each wrong rank. None is listed for a property that is violated. */
  readonly ranks: readonly { readonly instance: Instance; readonly check: RankCheck }[];
  /** What the model threw in a reachable state. */
  readonly fault: string | null;
}

const SECONDS = 12;
const STATES = { small: 20_000, large: 1_500 };
const METHOD = { engine: "plain", walks: { runs: 40, seed: 1, maxSteps: 200 } } as const;

/** Larger instances get a lower state limit, and are searched only while time is left. */
export async function refute(
  model: LoadedModel,
  ir: ModelIR,
  invariants: readonly string[],
  control: RunControl,
): Promise<Refutations> {
  const { rising, all } = await sizesOf(model, ir);
  const end = performance.now() + SECONDS * 1000;
  const violations: Refutations["violations"][number][] = [];
  const faults = new Map<string, Refutations["ranks"][number]>();
  let properties = invariants;
  const found = (fault: string | null): Refutations => {
    const ranks = [...faults.values()].filter(({ check }) => properties.includes(check.property));
    return { violations, ranks, fault };
  };
  for (const size of new Set([...rising, ...all])) {
    if (performance.now() > end) break;
    // An instance without initial states has no runs.
    if (isFailure(await sampleOf(model, size, control))) continue;
    const maxStates = rising.includes(size) ? STATES.small : STATES.large;
    const limited = { ...control, maxStates, failFast: true, checksRanks: true };
    try {
      for (;;) {
        const instance = { ...size, properties };
        const { violation, ranks = [] } = await outcomesIn(model, instance, METHOD, limited);
        for (const check of ranks)
          if (check.fault && !faults.has(check.property))
            faults.set(check.property, { instance, check });
        if (!violation) break;
        violations.push({ instance, violation });
        properties = properties.filter((name) => name !== violation.property);
      }
    } catch (error) {
      if (control.signal?.aborted && violations.length > 0) break;
      if (error instanceof OverflowError) continue;
      if (!(error instanceof ModelError)) throw error;
      return found(`${error.message}\n  of the instance ${size.label}`);
    }
    if (properties.length === 0 && invariants.length > 0) break;
  }
  return found(null);
}
