/**
 * Gives a driver its copies of a step's choices and states, and notes which it reads. The system
 * cannot know a choice that its driver did not read, so that choice is the system's own.
 */
import { inspect, isDeepStrictEqual } from "node:util";
import { clone } from "../../support/structured-clone.js";
import type { StepStates } from "./driver.js";
import type { Edge } from "./step-graph.js";

const BEFORE = Symbol("before");
const AFTER = Symbol("after");

/** The name of a choice, or one of the states around the step. */
export type Input = string | typeof BEFORE | typeof AFTER;

/** Whether a driver that reads only `inputs` gets the same for both edges. */
export function lookAlike(a: Edge, b: Edge, inputs: Iterable<Input>): boolean {
  if (a === b) return true;
  if (a.rule !== b.rule) return false;
  for (const input of inputs) {
    if (input === BEFORE) {
      if (a.from !== b.from) return false;
    } else if (input === AFTER) {
      if (a.to !== b.to) return false;
    } else if (!isDeepStrictEqual(a.choices[input], b.choices[input])) return false;
  }
  return true;
}

/** A copy that may be changed. Sets, maps and bags stay as they are. */
export const copyOf = <T>(value: T): T => clone(value, globalThis) as T;

/** A copy of the choices that notes each read in `read`. Unlike a Proxy, it can be cloned. */
export function choicesOf({ choices }: Edge, read: Set<Input>): object {
  const copy = {};
  for (const name of Object.keys(choices)) {
    let own: { value: unknown } | undefined;
    Object.defineProperty(copy, name, {
      enumerable: true,
      configurable: true,
      get: () => (read.add(name), (own ??= { value: copyOf(choices[name]) }).value),
      set: (value: unknown) => void (own = { value }),
    });
  }
  return Object.defineProperty(copy, inspect.custom, { value: () => choices });
}

export class WatchedStates implements StepStates<object> {
  readonly #edge: Edge;
  readonly #read: Set<Input>;

  constructor(edge: Edge, read: Set<Input>) {
    this.#edge = edge;
    this.#read = read;
  }

  get before(): object {
    this.#read.add(BEFORE);
    return copyOf(this.#edge.from.state);
  }

  get after(): object {
    this.#read.add(AFTER);
    return copyOf(this.#edge.to.state);
  }
}
