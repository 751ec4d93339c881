/**
 * Guards a search against compiler bugs: on a sample of states from every depth, it compares the
 * compiled code with the model run as JavaScript.
 */
import type { ModelIR } from "../../compiler/ir/model.js";
import { ValueError } from "../../runtime/intern.js";
import { seededRandom } from "../../support/random.js";
import { isConstrained, type TransitionSystem } from "../plain/reference.js";
import { SMALL_GRAPH } from "../translation/sampling.js";
import { Mistranslation } from "../translation/translation.js";
import { Validator } from "../translation/validator.js";
import { CompiledTranslation } from "./compiled-translation.js";
import { EngineMismatch } from "./errors.js";
import type { Store } from "./store.js";

/** Up to this depth, each level's first and last states are compared, whatever the time taken. */
const SURE_LEVELS = 5_000;
/** Further states are compared while that takes less than this share of the search's time. */
const TIME_SHARE = 0.04;

export class SpotCheck {
  private readonly validator: Validator;
  private readonly began = performance.now();
  private readonly random = seededRandom();
  private spent = 0;
  private levels = 0;
  /** The number of the first state of the last level that was begun. */
  private levelStart = -1;

  /** Unless `isLarge`, the first SMALL_GRAPH states are all compared. */
  constructor(
    private readonly store: Store,
    system: TransitionSystem,
    ir: ModelIR,
    private readonly isLarge: boolean,
  ) {
    const compiled = new CompiledTranslation(store.program, system.actions.length);
    this.validator = new Validator(system, ir, compiled);
  }

  /** Call this once the initial states are added. */
  start(): void {
    this.timed(() => {
      for (const state of this.validator.start().slice(0, SMALL_GRAPH))
        this.validator.inspectStep(null, state);
    });
  }

  /** Compares a sample of the states from `first` up to `end`, which were just expanded. */
  sample(first: number, end: number): void {
    const chosen = new Set<number>();
    for (let index = first; !this.isLarge && index < Math.min(end, SMALL_GRAPH); index++)
      chosen.add(index);
    for (let start = first; (start = this.nextLevel(start, end)) < end; start++) {
      this.levelStart = start;
      if (this.levels++ < SURE_LEVELS || this.hasTime())
        chosen.add(Math.max(first, start - 1)).add(start);
    }
    for (const index of chosen) this.compare(index);
    for (let left = end - first - chosen.size; left > 0 && this.hasTime(); left--)
      this.compare(first + Math.floor(this.random() * (end - first)));
  }

  /** The first state of the next level, or `end`. Parents are monotonic, so it bisects. */
  private nextLevel(first: number, end: number): number {
    if (this.levelStart < 0) return first;
    const { known } = this.store;
    let [low, high] = [first, end];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (known.parentOf(middle) < this.levelStart) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private hasTime(): boolean {
    return this.spent < TIME_SHARE * (performance.now() - this.began);
  }

  private compare(index: number): void {
    const { validator, store } = this;
    const { system } = validator;
    this.timed(() => {
      const state = store.state(index);
      validator.inspect(state);
      const reached = validator.expand(state);
      // A state outside the constraint is checked but never expanded, so it would not be sampled.
      if (isConstrained(system.model)) for (const next of reached.flat()) validator.inspect(next);
    });
  }

  private timed(work: () => void): void {
    const began = performance.now();
    try {
      work();
    } catch (error) {
      if (error instanceof Mistranslation) throw new EngineMismatch(error.about, error);
      if (error instanceof ValueError)
        throw new EngineMismatch(`whether a state is within the limits (${error.message})`);
      throw error;
    }
    this.spent += performance.now() - began;
  }
}
