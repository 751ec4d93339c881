/** What is seen of a running system, as some of a state's fields, and how that differs from a state. */
import { types } from "node:util";
import { changesOf } from "../graph/changes.js";
import type { State } from "../graph/instance.js";
import { mapFrom, setFrom } from "../runtime/collections.js";
import {
  areAlike,
  canonical,
  inKnownOrder,
  MAX_DEPTH,
  stampOf,
  ValueError,
} from "../runtime/intern.js";
import { showValue } from "../runtime/show.js";
import { UsageError } from "../support/errors.js";
import { unknownName } from "../support/suggest.js";

/** Some fields of a state, with model values. A field that is undefined was seen to be absent. */
export type Observation = Readonly<Record<string, unknown>>;

/** One part of a field in which the system and the model differ. */
export interface FieldDifference {
  readonly field: string;
  /** The part, such as `jobs.a.status`. */
  readonly path: string;
  /** The model's value as text; null for a member of a set, map or bag that only the system has. */
  readonly model: string | null;
  /** The system's value as text; null for a member that only the model has. */
  readonly observed: string | null;
}

const noValue = (path: string, what: string): UsageError =>
  new UsageError(`${path} is ${what}, which is not a model value`);

const classOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1);

function atomAt(path: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isSafeInteger(value))
    throw new UsageError(`${path} is ${value}, but a model's numbers are integers below 2^53`);
  if (["function", "symbol"].includes(typeof value)) throw noValue(path, `a ${typeof value}`);
  return value;
}

function valueAt(path: string, value: unknown, parents: readonly object[]): unknown {
  if (typeof value !== "object" || value === null) return atomAt(path, value);
  if (stampOf(value) >= 0) return value;
  if (parents.includes(value)) throw noValue(path, "an object that contains itself");
  if (parents.length >= MAX_DEPTH) throw noValue(path, `nested over ${MAX_DEPTH} levels deep`);
  const inside = [...parents, value];
  const part = (step: string, one: unknown): unknown => valueAt(path + step, one, inside);
  if (Array.isArray(value)) return canonical(Array.from(value, (one, i) => part(`[${i}]`, one)));
  if (types.isSet(value)) return setFrom(Array.from(value, (one) => part("{…}", one)));
  if (types.isMap(value)) {
    const entries = Array.from(value, ([given, image]) => {
      const key = part(".keys(){…}", given);
      return [key, part(`[${showValue(key)}]`, image)] as const;
    });
    const map = mapFrom(entries);
    if (map.size < entries.length) throw noValue(path, "a Map with two keys of equal contents");
    return map;
  }
  if (classOf(value) !== "Object") throw noValue(path, `an instance of ${classOf(value)}`);
  const fields: Record<string, unknown> = { ...value };
  const names = Object.keys(fields).filter((name) => fields[name] !== undefined);
  for (const name of Object.keys(fields)) fields[name] = part(`.${name}`, fields[name]);
  // The order of the system's keys must not become the order that the model sees.
  const order = inKnownOrder(names);
  if (order.every((name, i) => name === names[i])) return canonical(fields);
  return canonical(Object.fromEntries(order.map((name) => [name, fields[name]])));
}

/**
 * An immutable copy of a value of the system's. A Set becomes a SetOf, a Map a MapOf, and an instance
 * of a class the record of its fields. Throws a UsageError that names the part that is no model value.
 */
export function modelValueOf(value: unknown, path: string): unknown {
  try {
    return valueAt(path, value, []);
  } catch (error) {
    throw error instanceof ValueError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}

/** A copy of `seen`, which must have only the model's `fields`. Throws a UsageError otherwise. */
export function observationOf(seen: object, fields: readonly string[]): Observation {
  return Object.fromEntries(
    Object.entries(seen).map(([name, value]) => {
      if (!fields.includes(name)) throw new UsageError(unknownName("field", name, fields));
      return [name, modelValueOf(value, name)];
    }),
  );
}

const fieldOf = (state: State, name: string): unknown =>
  Object.hasOwn(state, name) ? state[name] : undefined;

/** Whether each observed field equals the state's. */
export function agrees(observation: Observation, state: State): boolean {
  for (const name in observation)
    if (!areAlike(observation[name], fieldOf(state, name))) return false;
  return true;
}

/** The smallest parts of the observed fields that differ from the state's. Empty if it agrees. */
export function differencesOf(observation: Observation, state: State): FieldDifference[] {
  return Object.entries(observation).flatMap(([field, value]) =>
    changesOf(fieldOf(state, field), value, field).map(({ path, before, after }) => ({
      field,
      path,
      model: before,
      observed: after,
    })),
  );
}

/** The first of the candidates whose state has the fewest differences; undefined if there is none. */
export function nearestTo<T extends { readonly state: State }>(
  observation: Observation,
  candidates: Iterable<T>,
): { nearest: T; differences: FieldDifference[] } | undefined {
  let best: { nearest: T; differences: FieldDifference[] } | undefined;
  for (const nearest of candidates) {
    const differences = differencesOf(observation, nearest.state);
    if (!best || differences.length < best.differences.length) best = { nearest, differences };
  }
  return best;
}

/** A difference on one line. `other` names where the observation is from, such as "the log". */
export function showDifference(difference: FieldDifference, other = "the system"): string {
  const { path, model, observed } = difference;
  if (model === null) return `${path}: only ${other} has ${observed}`;
  if (observed === null) return `${path}: only the model has ${model}`;
  const hint = model === observed ? " (one is a set, the other a record)" : "";
  return `${path}: the model has ${model}, ${other} has ${observed}${hint}`;
}
