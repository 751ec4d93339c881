/** Tells whether a state or a step is of no interest to any property. It leaves the rest to the inspector. */
import type {
  CompiledInstance,
  CompiledProperty,
} from "../../../compiler/targets/fast/interface.js";
import { takesWay } from "../batch.js";

/** The properties that are still open, by their places among the instance's. */
export interface Watch {
  readonly invariants: readonly number[];
  readonly ofSteps: readonly number[];
  readonly demands: readonly { readonly place: number; readonly isWay: readonly boolean[] }[];
  readonly sought: readonly { readonly place: number; readonly ids: readonly number[] }[];
  /** Whether a step out of the constraint is known. */
  readonly hasCut: boolean;
}

type Test = CompiledProperty["predicates"][number];

export class Lookout {
  readonly hasCut: boolean;
  readonly checksSteps: boolean;
  private readonly ofStates: readonly Test[];
  private readonly ofSteps: readonly CompiledProperty["step"][];
  private readonly demands: readonly { isWay: readonly boolean[]; excuse?: Test }[];

  constructor({ properties }: CompiledInstance, watch: Watch) {
    const testAt = (place: number): Test => properties[place].predicates[0];
    this.hasCut = watch.hasCut;
    this.checksSteps = watch.ofSteps.length > 0;
    this.ofStates = [
      ...watch.invariants.map(testAt),
      ...watch.sought.map(
        ({ place, ids }): Test =>
          (from, at) =>
            !testAt(place)(from, at, ...ids),
      ),
    ];
    this.ofSteps = watch.ofSteps.map((place) => properties[place].step);
    this.demands = watch.demands.map(({ place, isWay }) => ({ isWay, excuse: testAt(place) }));
  }

  passesState(from: Int32Array, at: number): boolean {
    const { ofStates } = this;
    for (let i = 0; i < ofStates.length; i++) if (!ofStates[i](from, at)) return false;
    return true;
  }

  /** For a step that changes the state. */
  passesStep(from: Int32Array, at: number, to: Int32Array, toAt: number): boolean {
    return this.ofSteps.every((allows) => allows?.(from, at, to, toAt));
  }

  /** For a state whose steps have the actions from `rules[first]` up to `rules[end]`. */
  passesExits(
    from: Int32Array,
    at: number,
    rules: Int32Array,
    first: number,
    end: number,
  ): boolean {
    const { demands } = this;
    for (let i = 0; i < demands.length; i++) {
      const { isWay, excuse } = demands[i];
      if (!takesWay(isWay, rules, first, end) && !excuse?.(from, at)) return false;
    }
    return true;
  }
}
