/**
 * JavaScript's own `Set` and `Map` as model values. Interning sorts their keys, so this file also
 * tells when an order of insertion is lost, and when code could observe one.
 */
import { shared } from "./copies.js";

export type Native = Set<unknown> | Map<unknown, unknown>;
type Method = (this: Native, ...given: unknown[]) => unknown;

/** These go by the tag, which also holds for a collection of another realm. */
const tagOf = (value: unknown): unknown =>
  typeof value === "object" && value !== null && Reflect.get(value, Symbol.toStringTag);
export const isNativeSet = (value: unknown): value is Set<unknown> => tagOf(value) === "Set";
export const isNativeMap = (value: unknown): value is Map<unknown, unknown> =>
  tagOf(value) === "Map";
export const isNative = (value: unknown): value is Native =>
  isNativeSet(value) || isNativeMap(value);

const adopted = shared("adopted", new WeakSet<object>());

/** False for an instance of a user's subclass, or with fields, which has more than its entries. */
export function isPlainNative(value: unknown): value is Native {
  if (!isNative(value) || Object.keys(value).length > 0) return false;
  const prototype = Object.getPrototypeOf(value) as object;
  return adopted.has(value.constructor) || Object.hasOwn(prototype, Symbol.toStringTag);
}

export const insertionOrder = shared("insertionOrder", {
  /** How often a collection was interned whose keys were not in sorted order. */
  losses: 0,
  /** Called when a watched collection of several keys is enumerated. */
  listeners: new Set<() => void>(),
});

const builtIn = (collection: Native): Record<PropertyKey, Method> =>
  (isNativeSet(collection) ? Set : Map).prototype as unknown as Record<PropertyKey, Method>;

const ITERATORS = ["keys", "values", "entries", Symbol.iterator] as const;

type Enumerable = Pick<Map<unknown, unknown>, "keys" | "values" | "entries"> & Iterable<unknown>;

/** The collection's iterators, for a use that does not depend on their order. No listener is called. */
export function unwatched(collection: Native): Enumerable {
  const methods = builtIn(collection);
  if (PREPARE in collection) (collection[PREPARE] as () => void)();
  const iterator = (name: PropertyKey) => () => methods[name].call(collection) as never;
  return {
    keys: iterator("keys"),
    values: iterator("values"),
    entries: iterator("entries"),
    [Symbol.iterator]: iterator(Symbol.iterator),
  };
}

/** The key of a method that a collection needs to have called before it is enumerated. */
export const PREPARE = Symbol.for("stdform prepare");

/** Properties that override each enumerating method of a Set or Map, to call the listeners. */
const WATCHED: PropertyDescriptorMap = Object.fromEntries(
  [...ITERATORS, "forEach"].map((name) => {
    function value(this: Native, ...given: unknown[]): unknown {
      if (this.size > 1) for (const listener of insertionOrder.listeners) listener();
      if (PREPARE in this) (this[PREPARE] as () => void)();
      return builtIn(this)[name].apply(this, given);
    }
    return [name, { value, writable: true, configurable: true }];
  }),
);

/** Makes the instances of one of our own subclasses watched, and model values. */
export function adopt(type: new (...given: never[]) => Native): void {
  Object.defineProperties(type.prototype, WATCHED);
  adopted.add(type);
}

function readOnly(type: "Set" | "Map", methods: readonly string[]): PropertyDescriptorMap {
  const refusing = (name: string) => (): never => {
    throw new TypeError(
      `${name}() cannot change a read-only ${type}; change a copy, as in new ${type}(old), or use update()`,
    );
  };
  const own = methods.map((name) => [name, { value: refusing(name) }] as const);
  return { ...WATCHED, ...Object.fromEntries(own) };
}

const READ_ONLY_SET = readOnly("Set", ["add", "delete", "clear"]);
const READ_ONLY_MAP = readOnly("Map", ["set", "delete", "clear"]);

/** Makes it watched and read-only. With a subclass, test matchers would tell it from `new Set(…)`. */
export const asReadOnly = (collection: Native): Native =>
  Object.defineProperties(collection, isNativeSet(collection) ? READ_ONLY_SET : READ_ONLY_MAP);
