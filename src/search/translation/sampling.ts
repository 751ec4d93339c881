/** Chooses the states for translation validation: a breadth-first search, then random walks from its frontier. */
import type { State } from "../../graph/instance.js";
import { canonical } from "../../runtime/intern.js";
import { formatCount, type RunControl } from "../../support/control.js";
import { anyOf, seededRandom } from "../../support/random.js";
import { inSlices, type Work } from "../../support/slices.js";
import type { Validator } from "./validator.js";

/** The plain run finishes such a graph in a small part of the time that the compiler takes. */
export const SMALL_GRAPH = 2_000;

const LONGEST_RUN = 10_000;
/** Within one run, an action may be up to e to this power times as likely as another. */
const WEIGHT_SPREAD = 8;

export interface SamplingBudget {
  /** The longest that the search of a small graph may take, in milliseconds. */
  readonly search: number;
  /** How long the random runs from its frontier go on. */
  readonly runs: number;
  /** Whether those leave the constraint, as a theorem does. */
  readonly unconstrained: boolean;
}

class Sampler {
  readonly seen = new Set<State>();
  /** The states that were found, and not expanded. */
  private waiting: State[] = [];
  private readonly outside: State[] = [];
  private readonly random = seededRandom();

  constructor(
    private readonly validator: Validator,
    private readonly budget: SamplingBudget,
  ) {}

  /** Gives whether it compared the whole graph within the constraint. */
  *work(): Work<boolean> {
    yield* this.search(performance.now() + this.budget.search);
    const { waiting, outside, budget } = this;
    const isWhole = waiting.length === 0;
    const starts = budget.unconstrained ? [...waiting, ...outside] : waiting;
    const end = performance.now() + budget.runs;
    while (starts.length > 0 && performance.now() < end)
      yield* this.run(starts.splice(Math.floor(this.random() * starts.length), 1)[0], end);
    return isWhole;
  }

  /** Breadth-first, for as long as the graph may be small. */
  private *search(end: number): Work {
    const { validator, seen } = this;
    const queue: State[] = [];
    const arrive = (found: State): void => {
      const state = canonical(found);
      if (seen.has(state)) return;
      seen.add(state);
      (validator.inspect(state) ? queue : this.outside).push(state);
    };
    const initial = validator.start();
    const stride = Math.ceil(initial.length / SMALL_GRAPH);
    for (let i = 0; i < initial.length; i += stride) {
      validator.inspectStep(null, initial[i]);
      arrive(initial[i]);
      yield;
    }
    let head = 0;
    const maySmall = (): boolean =>
      stride === 1 && queue.length <= SMALL_GRAPH && performance.now() < end;
    while (head < queue.length && maySmall()) {
      validator.expand(queue[head++]).flat().forEach(arrive);
      yield;
    }
    this.waiting = queue.slice(head);
  }

  /** A self-avoiding walk, which goes deep where a plain one would go to and fro. */
  private *run(start: State, end: number): Work {
    const { validator, seen, random } = this;
    const weights = validator.system.actions.map(() => Math.exp(WEIGHT_SPREAD * random()));
    for (let state = start, steps = 0; steps < LONGEST_RUN && performance.now() < end; steps++) {
      // A weighted choice among the actions: the least of exponential variates, with the weights as rates.
      const [winner] = validator
        .expand(state)
        .map((reached, i) => ({
          fresh: reached.map(canonical).filter((next) => !seen.has(next)),
          time: -Math.log(1 - random()) / weights[i],
        }))
        .filter(({ fresh }) => fresh.length > 0)
        .sort((a, b) => a.time - b.time);
      if (!winner) return;
      seen.add((state = anyOf(random, winner.fresh)));
      if (!validator.inspect(state) && !this.budget.unconstrained) return;
      yield;
    }
  }
}

/** Gives whether the graph within the constraint was small, and so was compared whole. */
export async function validateOnRuns(
  validator: Validator,
  budget: SamplingBudget,
  control: RunControl,
): Promise<boolean> {
  const sampler = new Sampler(validator, budget);
  const work = sampler.work();
  let last: IteratorResult<void, boolean> | undefined;
  const status = (): { states: number; line: string } => {
    const states = sampler.seen.size;
    return { states, line: `comparing the translation on ${formatCount(states)} states` };
  };
  await inSlices(validator.system, () => !(last = work.next()).done, status, control);
  return last?.value === true;
}
