/**
 * Samples reachable states by seeded random walks, with random weights for the rules in each walk
 * (swarm testing). The walks go on beyond the constraint, as a proof does.
 */
import { sumBy } from "es-toolkit";
import type { Instance, State } from "../../graph/instance.js";
import { MapOf } from "../../runtime/index.js";
import { canonical, idOf } from "../../runtime/intern.js";
import { isNativeMap } from "../../runtime/native.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import type { RunControl } from "../../support/control.js";
import {
  caught,
  type Failure,
  isFailure,
  ModelError,
  OverflowError,
} from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../support/random.js";
import { inSlices } from "../../support/slices.js";

export interface RunSample {
  readonly system: TransitionSystem;
  /** Distinct canonical states, starting with some of the initial ones. */
  readonly states: readonly State[];
  /** For each state reached by a step, the state from which it was first reached. */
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
  return getOrInsert(bulks, value, () => {
    if (!(Symbol.iterator in value)) return sumBy(Object.values(value), bulkOf);
    const items = [...(value as Iterable<unknown>)];
    return (
      items.length +
      sumBy(value instanceof MapOf || isNativeMap(value) ? items.flat() : items, bulkOf)
    );
  });
}

/** The result of `work`, which runs model code, or the failure that it throws. */
export const orFault = <T>(work: () => T): T | Failure => caught(work, ModelError, OverflowError);

export interface WalkBudget {
  /** The limit on rules tried plus states yielded. */
  readonly work: number;
  readonly random: () => number;
  /** The limits on the steps of one run, and on the bulk of a state from which it goes on. */
  readonly steps?: number;
  readonly bulk?: number;
  /** Changes the state after each step. The states of such a run need not be reachable. */
  readonly disturb?: (state: State) => State;
}

/** Random walks from the `initial` states. They stop early once they find no new states. */
export async function runsFrom(
  system: TransitionSystem,
  initial: readonly State[],
  { work: allowed, random, steps: length = RUN_LENGTH, bulk = MAX_BULK, disturb }: WalkBudget,
  control: RunControl,
): Promise<RunSample> {
  const { rules, label } = system.instance;
  const stride = Math.ceil(initial.length / ((INITIAL_STATES * Math.max(WORK, allowed)) / WORK));
  const states = new Set(initial.filter((_, i) => i % stride === 0).map(canonical));
  const parents = new Map<State, State>();
  let fault: ModelError | null = null;
  let [work, lastFind] = [0, 0];

  function next(state: State, weights: readonly number[], isInside: boolean): State | null {
    for (const rule of weightedOrder(random, weights)) {
      const actions = system.actionsNamed({ rule: rules[rule] });
      const found = orFault(() => system.reachedBy(actions, state));
      if (found instanceof ModelError && isInside)
        fault ??= new ModelError(`${found.message}\n  of the instance ${label}`);
      const moves = isFailure(found) ? [] : found.map(canonical);
      work += 1 + moves.length;
      const fresh = moves.filter((move) => !states.has(move));
      const others = fresh.length > 0 ? fresh : moves.filter((move) => move !== state);
      if (others.length > 0) return anyOf(random, others);
    }
    return null;
  }

  function run(): boolean {
    const weights = randomWeights(random, rules.length, WEIGHT_SPREAD);
    let state: State | null = canonical(anyOf(random, initial));
    let before: State | null = null;
    let isInside = true;
    const known = states.size;
    for (let steps = 0; state && steps < length && work < 2 * allowed; steps++) {
      const here: State = state;
      states.add(here);
      isInside &&= orFault(() => system.inConstraint(here, before)) === true;
      before = here;
      state = bulkOf(here) > bulk ? null : next(here, weights, isInside);
      if (state && disturb) state = disturb(state);
      if (state && !states.has(state) && !parents.has(state)) parents.set(state, here);
    }
    if (states.size > known) lastFind = work;
    return ++work < allowed && work < 2 * lastFind + WORK;
  }

  await inSlices(system, run, () => ({ states: states.size, line: `sampling ${label}` }), control);
  return { system, states: [...states], parents, fault };
}

/** The instance with all rules and no property, or the failure of its `init`. */
export function systemOf(model: LoadedModel, instance: Instance): TransitionSystem | Failure {
  const whole = { ...instance, rules: Object.keys(model.definition.rules), properties: [] };
  return orFault(() => new TransitionSystem(model, whole));
}

const samples = new WeakMap<LoadedModel, Map<number, RunSample | Failure>>();

/** The instance's cached sample, or a failure if `init` yields nothing, throws or passes 2^53. */
export async function sampleOf(
  model: LoadedModel,
  instance: Instance,
  control: RunControl,
): Promise<RunSample | Failure> {
  const taken = getOrInsert(samples, model, () => new Map());
  const key = idOf(instance.parameters);
  const known = taken.get(key);
  if (known) return known;
  const system = systemOf(model, instance);
  const budget = { work: WORK, random: seededRandom() };
  const sample = isFailure(system)
    ? system
    : await runsFrom(system, system.initialStates(), budget, control);
  taken.set(key, sample);
  return sample;
}
