/**
 * Detects and undoes monkey-patching of the built-in objects while a model loads. The model runs in
 * this process, and the compiler assumes the standard meaning of those objects.
 */
import { BagOf, MapOf, SetOf } from "../../../../runtime/index.js";
import { CheckedMap, CheckedSet } from "./collections.js";

const GLOBALS = { Object, Function, Array, Set, Map, Number, String, Boolean, Symbol, Math, JSON };

const OWNERS = new Map<object, string>([
  [globalThis, "globalThis"],
  [Object.getPrototypeOf([].values()), "the iterator of arrays"],
]);
for (const [name, owner] of [
  GLOBALS,
  { SetOf, MapOf, BagOf, Set: CheckedSet, Map: CheckedMap },
].flatMap((some) => Object.entries<object>(some))) {
  OWNERS.set(owner, name);
  if ("prototype" in owner) OWNERS.set(owner.prototype as object, `${name}.prototype`);
}

const { is } = Object;
const isSame = (a?: PropertyDescriptor, b?: PropertyDescriptor): boolean =>
  a && b ? is(a.value, b.value) && a.get === b.get : a === b;

/**
 * Takes a snapshot of the built-ins, and gives a function that restores it and names the first
 * change. That function calls only functions saved beforehand, since any other may be patched.
 */
export function guardBuiltIns(): () => string | undefined {
  const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
  const before = Array.from(OWNERS, ([owner, name]) => {
    const keys = owner === globalThis ? Object.keys(GLOBALS) : ownKeys(owner);
    const held = Object.create(null) as Record<PropertyKey, PropertyDescriptor | undefined>;
    for (const key of keys) held[key] = getOwnPropertyDescriptor(owner, key);
    return { name, owner, keys, held };
  });
  return () => {
    let changed: { name: string; key: PropertyKey } | undefined;
    for (let i = 0; i < before.length; i++) {
      const { name, owner, keys, held } = before[i];
      const restore = (all: readonly PropertyKey[]): void => {
        for (let k = 0; k < all.length; k++) {
          const key = all[k];
          const old = held[key];
          if (isSame(old, getOwnPropertyDescriptor(owner, key))) continue;
          changed ??= { name, key };
          if (old) defineProperty(owner, key, old);
          else deleteProperty(owner, key);
        }
      };
      restore(keys);
      if (owner !== globalThis) restore(ownKeys(owner));
    }
    return changed && `${changed.name}.${String(changed.key)}`;
  };
}
