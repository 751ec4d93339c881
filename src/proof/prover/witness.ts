/** Searches instances for a run to a `sometimes`, which is checked and not proved. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { Violation, WitnessRun } from "../../graph/trace.js";
import { equal } from "../../runtime/index.js";
import { casesOf } from "../../search/plain/load/grounding.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { StdformError } from "../../support/errors.js";
import { sizesOf } from "../sampling/sizes.js";
import { defaultsOf, sizeOf } from "../sampling/small-instances.js";
import { outcomesIn } from "./outcomes.js";

export type WitnessSearch =
  /** There is a run for each value of the `forAll`s around the property. */
  | { readonly kind: "reached"; readonly instance: Instance; readonly runs: readonly WitnessRun[] }
  /** No instance gave a run, and the search of this one, which is the model's own, finished. */
  | { readonly kind: "violated"; readonly instance: Instance; readonly violation: Violation }
  | { readonly kind: "unknown"; readonly searched: readonly Instance[] };

/** The larger instances are searched only while this much time is left. */
const SECONDS = 12;
const STATES = { own: 2_000_000, larger: 20_000 };
const METHOD = { engine: "auto", walks: { runs: 100, seed: 1, maxSteps: 500 } } as const;

/** The default instance and the listed ones; and those that are larger than the default. */
async function instancesOf(
  model: LoadedModel,
  ir: ModelIR,
): Promise<Record<"own" | "larger", Instance[]>> {
  const sizes = await sizesOf(model, ir);
  const defaults = defaultsOf(model);
  const first = sizes.usual.filter(({ parameters }) => equal(parameters, defaults));
  const own = [...new Set([...first, ...sizes.usual])];
  const least = own.length > 0 ? sizeOf(own[0]) : -1;
  const others = [...sizes.varied, ...sizes.skewed(6), ...sizes.beyond().large, ...sizes.all];
  const larger = [...new Set(others)].filter((one) => !own.includes(one) && sizeOf(one) > least);
  return { own, larger };
}

export async function findWitness(
  model: LoadedModel,
  ir: ModelIR,
  property: string,
  control: RunControl,
): Promise<WitnessSearch> {
  const { own, larger } = await instancesOf(model, ir);
  const searched: Instance[] = [];
  let violated: WitnessSearch | undefined;
  let end = Infinity;
  for (const size of [...own, ...larger]) {
    const isOwn = own.includes(size);
    if (!isOwn) end = Math.min(end, performance.now() + SECONDS * 1000);
    if (performance.now() > end) break;
    const instance = { ...size, properties: [property] };
    try {
      // A `forAll` over nothing has no run to show.
      const wanted = casesOf(model, instance).length;
      if (wanted === 0) continue;
      const maxStates = isOwn ? (control.maxStates ?? STATES.own) : STATES.larger;
      const limited = { ...control, maxStates, untilReached: true };
      const { violation, witnesses = [] } = await outcomesIn(model, instance, METHOD, limited);
      if (witnesses.length === wanted) return { kind: "reached", instance, runs: witnesses };
      if (violation && isOwn) violated ??= { kind: "violated", instance, violation };
      searched.push(instance);
    } catch (error) {
      // An instance in which the model throws gives no run; `NeverThrows` reports the fault.
      if (!(error instanceof StdformError)) throw error;
      if (control.signal?.aborted && violated) break;
      throwIfStopped(control);
    }
  }
  return violated ?? { kind: "unknown", searched };
}
