/**
 * Chooses how to search an instance: by running the model as JavaScript (the plain run), or
 * compiled to WebAssembly (the fast engine). Both give the same result.
 */
import { requireTypedParameters } from "../compiler/analysis/parameter-types.js";
import { irOf } from "../compiler/compiled.js";
import type { ModelIR } from "../compiler/ir/model.js";
import type { Instance } from "../graph/instance.js";
import type { SearchResult } from "../graph/trace.js";
import type { RunControl } from "../support/control.js";
import {
  ModelError,
  NoVerdictError,
  StateLimitError,
  OverflowError,
  UsageError,
} from "../support/errors.js";
import { EngineFailure } from "./fast/errors.js";
import type { DiskOptions } from "./fast/disk/folder.js";
import { search, type SearchControl } from "./plain/explore.js";
import type { LoadedModel } from "./plain/load/model.js";
import { SMALL_GRAPH } from "./translation/sampling.js";

export const ENGINES = ["auto", "plain", "fast"] as const;
export type Engine = (typeof ENGINES)[number];

export interface EngineControl extends SearchControl, DiskOptions {
  /** Receives a note on which engine "auto" chose for a large graph. */
  readonly note?: (text: string) => void;
}

/** Under "auto", the fast engine takes over once the frontier has more states than this. */
export const SMALL_WIDTH = 200;

/** The plain run's result, or null if it reaches the limits of a small graph with no violation. */
async function searchIfSmall(
  model: LoadedModel,
  instance: Instance,
  control: RunControl,
): Promise<SearchResult | null> {
  try {
    const limits = { maxStates: SMALL_GRAPH, maxWaiting: SMALL_WIDTH };
    return await search(model, instance, { ...control, ...limits });
  } catch (error) {
    if (error instanceof StateLimitError) return null;
    throw error;
  }
}

/** On a model outside the subset, "fast" throws and "auto" falls back to the plain run. */
export async function searchWithEngine(
  model: LoadedModel,
  instance: Instance,
  engine: Engine,
  control: EngineControl = {},
): Promise<SearchResult> {
  const { maxStates = Infinity } = control;
  if (engine === "plain" || (engine === "auto" && maxStates <= SMALL_GRAPH))
    return search(model, instance, control);
  const small = engine === "auto" && (await searchIfSmall(model, instance, control));
  if (!small) return searchLarge(model, instance, engine, control);
  if (!(small.obstacle instanceof StateLimitError)) return small;
  try {
    return await searchLarge(model, instance, engine, control);
  } catch (error) {
    // Keep the violation already found if the second search reaches a limit.
    if (!(error instanceof NoVerdictError)) throw error;
    return { ...small, obstacle: error };
  }
}

/** The state limit for the plain run's search after an integer overflow in the fast engine. */
const SEARCHED_AGAIN = 200_000;

/** After an overflow in the fast engine, the plain run looks for a violation in the same level. */
async function violationBeside(
  overflow: OverflowError,
  model: LoadedModel,
  instance: Instance,
  control: RunControl,
): Promise<SearchResult> {
  if (instance.symmetry) throw overflow;
  const maxStates = Math.min(control.maxStates ?? Infinity, SEARCHED_AGAIN);
  return search(model, instance, { ...control, maxStates }).catch((error: unknown) => {
    throw error instanceof StateLimitError ? overflow : error;
  });
}

const LOGS_LEFT_OUT =
  "The fast engine runs no console.log, so only some states are logged; explore --engine plain logs all.";

async function searchLarge(
  model: LoadedModel,
  instance: Instance,
  engine: Engine,
  control: EngineControl,
): Promise<SearchResult> {
  const plainInstead = (error: unknown, cause: string): Promise<SearchResult> => {
    if (engine === "fast") throw error;
    control.note?.(`The plain run took the place of the fast engine: ${cause}`);
    return search(model, instance, control);
  };
  let ir: ModelIR;
  try {
    ir = await irOf(model, control);
    requireTypedParameters(ir, instance);
  } catch (error) {
    if (!(error instanceof ModelError || error instanceof UsageError)) throw error;
    return plainInstead(error, error.message.split("\n")[0]);
  }
  if (ir.hasLogs) for (const tell of [control.notice, control.note]) tell?.(LOGS_LEFT_OUT);
  const { searchFast } = await import("./fast/search.js");
  try {
    const result = await searchFast(model, ir, instance, {
      ...control,
      isLarge: engine === "auto",
    });
    if (engine === "fast") return result;
    if (result.states <= SMALL_GRAPH && !result.obstacle)
      return await search(model, instance, control);
    control.note?.("The fast engine made this search.");
    return result;
  } catch (error) {
    if (error instanceof OverflowError) return violationBeside(error, model, instance, control);
    if (!(error instanceof EngineFailure)) throw error;
    return plainInstead(error, error.summary);
  }
}
