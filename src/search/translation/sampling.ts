/** Samples states for translation validation: breadth-first search, then random walks. */
import type { State } from "../../graph/instance.js";
import { canonical } from "../../runtime/intern.js";
import { formatCount, type RunControl } from "../../support/control.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../support/random.js";
import { inSlices, type Work } from "../../support/slices.js";
import type { Validator } from "./validator.js";

/** The plain run searches this many states in a fraction of the time that compiling takes. */
export const SMALL_GRAPH = 2_000;

const LONGEST_RUN = 10_000;
/** Within one run, an action may be up to e to this power times as likely as another. */
const WEIGHT_SPREAD = 8;

export interface SamplingBudget {
  /** The longest that the search of a small graph may take, in milliseconds. */
  readonly search: number;
  /** The total time for random runs from the search's frontier, in milliseconds. */
  readonly runs: number;
  /** Whether the random runs may leave the constraint, which theorems ignore. */
  readonly unconstrained: boolean;
}

/** Gives whether the graph within the constraint was small, and so was compared whole. */
export async function validateOnRuns(
  validator: Validator,
  budget: SamplingBudget,
  control: RunControl,
): Promise<boolean> {
  const random = seededRandom();
  const seen = new Set<State>();
  const outside: State[] = [];
  let isWhole = false;

  /** Searches breadth-first while the graph may be small. Gives the unexpanded states. */
  function* search(end: number): Work<State[]> {
    const queue: State[] = [];
    const arrive = (found: State): void => {
      const state = canonical(found);
      if (seen.has(state)) return;
      seen.add(state);
      (validator.inspect(state) ? queue : outside).push(state);
    };
    const initial = validator.start();
    const stride = Math.ceil(initial.length / SMALL_GRAPH);
    for (let i = 0; i < initial.length; i += stride) {
      validator.inspectStep(null, initial[i]);
      arrive(initial[i]);
      yield;
    }
    let head = 0;
    const mayBeSmall = (): boolean =>
      stride === 1 && queue.length <= SMALL_GRAPH && performance.now() < end;
    while (head < queue.length && mayBeSmall()) {
      const before = queue[head++];
      for (const next of validator.expand(before).flat())
        if (!validator.cuts(before, next)) arrive(next);
        else {
          validator.inspect(next);
          outside.push(canonical(next));
        }
      yield;
    }
    return queue.slice(head);
  }

  /** A self-avoiding random walk, which goes deeper than one that revisits states. */
  function* run(start: State, end: number): Work {
    const weights = randomWeights(random, validator.system.actions.length, WEIGHT_SPREAD);
    for (let state = start, steps = 0; steps < LONGEST_RUN && performance.now() < end; steps++) {
      const fresh = validator
        .expand(state)
        .map((reached) => reached.map(canonical).filter((next) => !seen.has(next)));
      const action = weightedOrder(random, weights).find((i) => fresh[i].length > 0);
      if (action === undefined) return;
      const before = state;
      seen.add((state = anyOf(random, fresh[action])));
      const isInside = validator.inspect(state) && !validator.cuts(before, state);
      if (!isInside && !budget.unconstrained) return;
      yield;
    }
  }

  function* sample(): Work {
    const frontier = yield* search(performance.now() + budget.search);
    isWhole = frontier.length === 0;
    const starts = budget.unconstrained ? [...frontier, ...outside] : frontier;
    const end = performance.now() + budget.runs;
    while (starts.length > 0 && performance.now() < end)
      yield* run(starts.splice(Math.floor(random() * starts.length), 1)[0], end);
  }

  const work = sample();
  const status = (): { states: number; line: string } => ({
    states: seen.size,
    line: `comparing the translation on ${formatCount(seen.size)} states`,
  });
  await inSlices(validator.system, () => !work.next().done, status, control);
  return isWhole;
}
