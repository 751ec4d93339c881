/**
 * `structuredClone` for stdform's own values. Node's cannot copy an instance of a class, so it would
 * strip a SetOf of its methods, and it would show the sharing that hash-consing makes. Here such a
 * collection stays as it is, being immutable, and each occurrence of a hash-consed record, array,
 * Set or Map gets its own copy. Any other sharing is kept, as Node keeps it.
 */
import { types } from "node:util";
import { stampOf } from "../runtime/intern.js";
import { isNative, isNativeMap, isNativeSet, unwatched } from "../runtime/native.js";

const nodeClone = structuredClone;

type Collections = Record<"Set", new () => Set<unknown>> &
  Record<"Map", new () => Map<unknown, unknown>>;

const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !types.isProxy(value);

const isRecordOrArray = (value: object): boolean =>
  Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";

/** A clone of `root`, whose native sets and maps are instances of the given classes. */
export function clone(root: unknown, classes: Collections): unknown {
  const copies = new Map<object, unknown>();
  function copyOf(value: unknown): unknown {
    // Node throws on a function, a symbol and a Proxy.
    if (!isObject(value))
      return Object(value) === value || typeof value === "symbol" ? nodeClone(value) : value;
    const isInterned = stampOf(value) >= 0;
    const isOurs = !Array.isArray(value) && !isNative(value) && Symbol.iterator in value;
    if (isInterned && isOurs) return value;
    if (copies.has(value)) return copies.get(value);
    const noted = <T>(copy: T): T => (isInterned || copies.set(value, copy), copy);
    if (isNativeSet(value)) {
      const copy = noted(new classes.Set());
      for (const element of unwatched(value)) copy.add(copyOf(element));
      return copy;
    }
    if (isNativeMap(value)) {
      const copy = noted(new classes.Map());
      for (const [key, image] of unwatched(value).entries()) copy.set(copyOf(key), copyOf(image));
      return copy;
    }
    if (!isRecordOrArray(value)) return noted(nodeClone(value));
    const copy = noted(Array.isArray(value) ? new Array<unknown>(value.length) : {});
    for (const [name, part] of Object.entries(value)) {
      const field = { value: copyOf(part), writable: true, enumerable: true, configurable: true };
      if (name === "__proto__") Object.defineProperty(copy, name, field);
      else (copy as Record<string, unknown>)[name] = field.value;
    }
    return copy;
  }
  return copyOf(root);
}

/** Whether a hash-consed value is within `root`. It runs no getter. */
function holdsInterned(root: unknown): boolean {
  const found = new Set([root]);
  for (const value of found) {
    if (!isObject(value)) continue;
    if (stampOf(value) >= 0) return true;
    if (isNative(value))
      for (const [key, image] of unwatched(value).entries()) found.add(image).add(key);
    else if (isRecordOrArray(value))
      for (const field of Object.values(Object.getOwnPropertyDescriptors(value)))
        found.add(field.value);
  }
  return false;
}

/**
 * Lets a rule that a unit test calls clone a state as it does in a search. Every value that holds
 * none of stdform's still goes to Node's own function.
 */
export function makeValuesCloneable(): void {
  globalThis.structuredClone = new Proxy(nodeClone, {
    apply: (target, self, args: unknown[]): unknown =>
      holdsInterned(args[0]) ? clone(args[0], globalThis) : Reflect.apply(target, self, args),
  });
}
