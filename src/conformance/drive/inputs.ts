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

/** A copy of a record that tells of each read of a field. Unlike a Proxy, it can be cloned. */
function watched<T extends object>(record: T, onRead: (name: string) => void): T {
  const copy = {};
  for (const [name, value] of Object.entries(record) as [string, unknown][]) {
    let own: { value: unknown } | undefined;
    Object.defineProperty(copy, name, {
      enumerable: true,
      configurable: true,
      get: () => (onRead(name), (own ??= { value: copyOf(value) }).value),
      set: (given: unknown) => void (own = { value: given }),
    });
  }
  return Object.defineProperty(copy, inspect.custom, { value: () => record }) as T;
}

export const choicesOf = ({ choices }: Edge, read: Set<Input>): object =>
  watched(choices, (name) => read.add(name));

export const statesOf = ({ from, to }: Edge, read: Set<Input>): StepStates<object> =>
  watched({ before: from.state, after: to.state }, (name) =>
    read.add(name === "before" ? BEFORE : AFTER),
  );
