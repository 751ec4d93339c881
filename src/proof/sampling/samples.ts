/**
 * Samples reachable states by seeded random walks, with random weights for the rules in each walk
 * (swarm testing). The walks go on beyond the constraint, as a proof does.
 */
import type { Instance, State } from "../../graph/instance.js";
import { MapOf } from "../../runtime/index.js";
import { canonical, idOf } from "../../runtime/intern.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import type { RunControl } from "../../support/control.js";
import { type Failure, isFailure, ModelError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { anyOf, seededRandom } from "../../support/random.js";
import { inSlices } from "../../support/slices.js";

export interface RunSample {
  readonly system: TransitionSystem;
  /** Canonical and without repeats; some of the initial ones come first. */
  readonly states: readonly State[];
  /** For a state that a run stepped to, the one that it first came from. */
  readonly parents: ReadonlyMap<State, State>;
  /** What a rule threw in a run that had kept within the constraint. */
  readonly fault: ModelError | null;
}

const WORK = 6000;
const RUN_LENGTH = 60;
const INITIAL_STATES = 200;
const MAX_BULK = 3000;
const WEIGHT_SPREAD = 5;

const bulks = new WeakMap<object, number>();

/** How many elements the sets, maps and arrays of a value have in all. */
export function bulkOf(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  let bulk = bulks.get(value);
  if (bulk !== undefined) return bulk;
  const isCollection = Symbol.iterator in value;
  const parts: unknown[] = isCollection ? [...(value as Iterable<unknown>)] : Object.values(value);
  const inner = value instanceof MapOf ? parts.flat() : parts;
  bulk = inner.reduce((sum: number, part) => sum + bulkOf(part), isCollection ? parts.length : 0);
  bulks.set(value, bulk);
  return bulk;
}

/** The result of running some of the model, or why there is none. */
export function orFault<T>(work: () => T): T | Failure {
  try {
    return work();
  } catch (error) {
    if (isFailure(error)) return error;
    throw error;
  }
}

export interface WalkBudget {
  /** In rules tried and states yielded. */
  readonly work: number;
  readonly random: () => number;
  readonly runLength?: number;
}

/** Runs from any of the `initial` states. They end early once they find nothing new. */
export async function runsFrom(
  system: TransitionSystem,
  initial: readonly State[],
  { work: allowed, random, runLength = RUN_LENGTH }: WalkBudget,
  control: RunControl,
): Promise<RunSample> {
  const stride = Math.ceil(initial.length / ((INITIAL_STATES * Math.max(WORK, allowed)) / WORK));
  const states = new Set(initial.filter((_, i) => i % stride === 0).map(canonical));
  const parents = new Map<State, State>();
  let fault: ModelError | null = null;
  let [work, lastFind] = [0, 0];

  function next(state: State, weights: readonly number[], isInside: boolean): State | null {
    const times = weights.map((weight) => -Math.log(1 - random()) / weight);
    for (const rule of [...times.keys()].sort((a, b) => times[a] - times[b])) {
      const actions = system.actionsNamed({ rule: system.instance.rules[rule] });
      const found = orFault(() => system.reachedBy(actions, state));
      if (found instanceof ModelError && isInside) fault ??= found;
      const moves = isFailure(found) ? [] : found.map(canonical);
      work += 1 + moves.length;
      const fresh = moves.filter((move) => !states.has(move));
      const others = fresh.length > 0 ? fresh : moves.filter((move) => move !== state);
      if (others.length > 0) return anyOf(random, others);
    }
    return null;
  }

  function run(): boolean {
    const weights = system.instance.rules.map(() => Math.exp(WEIGHT_SPREAD * random()));
    let state: State | null = canonical(anyOf(random, initial));
    let isInside = true;
    const known = states.size;
    for (let steps = 0; state && steps < runLength && work < 2 * allowed; steps++) {
      const here: State = state;
      states.add(here);
      isInside &&= orFault(() => system.inConstraint(here)) === true;
      state = bulkOf(here) > MAX_BULK ? null : next(here, weights, isInside);
      if (state && !states.has(state) && !parents.has(state)) parents.set(state, here);
    }
    if (states.size > known) lastFind = work;
    return ++work < allowed && work < 2 * lastFind + WORK;
  }

  await inSlices(
    system,
    run,
    () => ({ states: states.size, line: `sampling ${system.instance.label}` }),
    control,
  );
  return { system, states: [...states], parents, fault };
}

const samples = new WeakMap<LoadedModel, Map<number, RunSample | Failure>>();

/** An error if the instance has no initial state, or `init` throws or passes 2^53. */
export async function sampleOf(
  model: LoadedModel,
  instance: Instance,
  control: RunControl,
): Promise<RunSample | Failure> {
  const taken = getOrInsert(samples, model, () => new Map());
  const key = idOf(instance.parameters);
  let sample = taken.get(key);
  if (!sample) {
    const rules = Object.keys(model.definition.rules);
    const system = orFault(
      () => new TransitionSystem(model, { ...instance, rules, properties: [] }),
    );
    const effort = { work: WORK, random: seededRandom() };
    sample = isFailure(system)
      ? system
      : await runsFrom(system, system.initialStates(), effort, control);
    taken.set(key, sample);
  }
  return sample;
}
