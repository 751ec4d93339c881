/**
 * Confirms the counterexamples and errors that compiled code finds, by reproducing them with the
 * model run as JavaScript.
 */
import { NO_PARENT } from "../../graph/edges.js";
import type { State } from "../../graph/instance.js";
import type { TraceStep, Violation } from "../../graph/trace.js";
import { NoVerdictError } from "../../support/errors.js";
import { confirmViolation, type TransitionSystem } from "../plain/reference.js";
import { EngineMismatch, requireModelFault } from "./errors.js";
import type { Store } from "./store.js";

export class Replayer {
  constructor(
    readonly system: TransitionSystem,
    private readonly store: Store,
  ) {}

  /** The run by which the search first reached a state; empty for NO_PARENT. */
  pathTo(index: number): TraceStep[] {
    const path: number[] = [];
    for (let at = index; at !== NO_PARENT; at = this.store.known.parentOf(at)) path.push(at);
    const actions = [...this.system.actions.keys()];
    const trace: TraceStep[] = [];
    for (const next of path.reverse())
      trace.push(this.step(trace, actions, this.isState(next, trace)));
    return trace;
  }

  /** A test for the states that the search counts as its state `index`, if they follow `trace`. */
  isState(index: number, trace: readonly TraceStep[]): (state: State) => boolean {
    const { program, known } = this.store;
    return (state) => {
      try {
        return (
          this.system.inConstraint(state, trace.at(-1)?.state) &&
          known.hasKey(index, program.key(program.rowOf(state)))
        );
      } catch (error) {
        requireModelFault(error);
        return false;
      }
    };
  }

  /** The first step after `trace`, by one of `actions`, to a state that is `wanted`. */
  step(
    trace: readonly TraceStep[],
    actions: readonly number[],
    wanted: (state: State) => boolean,
  ): TraceStep {
    const step = this.system.extension(trace, wanted, actions);
    if (step) return step;
    throw new EngineMismatch(`state ${trace.length + 1} of a run`);
  }

  /** Gives `violation` as the plain run confirms it, or throws an EngineMismatch. */
  confirmed(violation: Violation): Violation {
    const confirmed = confirmViolation(this.system, violation);
    if (!confirmed) throw new EngineMismatch(violation.property);
    return confirmed;
  }

  /** Reproduces an error of compiled code by running `rerun` on the plain run. Always throws. */
  fault(about: string, rerun: (system: TransitionSystem) => unknown): never {
    rerun(this.system);
    if (this.system.instance.symmetry)
      throw new NoVerdictError(
        `${about} fails for some order of the interchangeable values; search without --symmetry to see where`,
      );
    throw new EngineMismatch(`whether ${about} fails`, undefined, true);
  }
}
