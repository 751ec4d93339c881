import type { ModelIR } from "../../../src/compiler/ir/model.js";
import type { Action } from "../../../src/graph/action.js";
import type { Instance } from "../../../src/graph/instance.js";
import type { LoadedModel } from "../../../src/search/plain/load/model.js";
import type { Behaviour } from "../behaviour.js";

/** The default instance of a compiled model, with its invariants, `everyStep` and `refines`. */
export interface Job {
  readonly model: LoadedModel;
  readonly ir: ModelIR;
  readonly instance: Instance;
  readonly actions: readonly Action[];
  readonly reference: Behaviour;
  /** A wrong translation may have no end, so a search stops past this many states. */
  readonly limit: number;
}

/** Runs the translation in one tool. */
export interface Judge {
  /** Throws, or gives a behaviour for each job. */
  run(jobs: readonly Job[]): Promise<Behaviour[]>;
  /** Whether it says nothing of the properties. */
  readonly isGraphOnly?: boolean;
  close?(): Promise<void>;
}
