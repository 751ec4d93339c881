/** One instance of a model as the library shows it: its initial states, and runs that start there. */
import type { ModelTypes, UnknownTypes } from "../conformance/model-types.js";
import { observationOf } from "../conformance/observation.js";
import type { State } from "../graph/instance.js";
import { ValueError } from "../runtime/intern.js";
import { showValue } from "../runtime/show.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { UsageError } from "../support/errors.js";
import { Run } from "./run.js";

export interface SystemOptions<Types extends ModelTypes = UnknownTypes> {
  /** Omitted parameters take the model's defaults. */
  readonly parameters?: Partial<Types["parameters"]>;
}

export interface ModelSystem<Types extends ModelTypes = UnknownTypes> {
  /** Every parameter, with the defaults filled in. */
  readonly parameters: Types["parameters"];
  readonly initialStates: readonly Types["state"][];
  /** A run with no steps, at any state, reachable or not; by default at the only initial state. */
  start(state?: Types["state"]): Run<Types>;
}

function onlyInitialState(system: TransitionSystem): State {
  const states = system.initialStates();
  if (states.length === 1) return states[0];
  throw new UsageError(
    `the model has ${states.length} initial states; give start() one of initialStates`,
  );
}

/** A frozen copy of a state that a test wrote, as a search would hold it. */
function writtenState(system: TransitionSystem, state: unknown): State {
  if (typeof state !== "object" || state === null)
    throw new UsageError(`cannot start at ${showValue(state)}: a state is a record with fields`);
  try {
    return system.decode(system.idsOf(observationOf(state, system.fields)));
  } catch (error) {
    if (!(error instanceof ValueError || error instanceof UsageError)) throw error;
    throw new UsageError(`cannot start at this state: ${error.message}`);
  }
}

export function modelSystemOf<Types extends ModelTypes>(
  system: TransitionSystem,
): ModelSystem<Types> {
  return Object.freeze<ModelSystem<Types>>({
    parameters: system.instance.parameters,
    initialStates: Object.freeze([...system.initialStates()]),
    start: (state) =>
      new Run(system, state === undefined ? onlyInitialState(system) : writtenState(system, state)),
  });
}
