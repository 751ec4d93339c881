/** A model runs in this process, and is compiled by the usual meaning of what is built in. */
import { BagOf, MapOf, SetOf } from "../../../../runtime/index.js";
import { NativeMap, NativeSet } from "./collections.js";

const GLOBALS = { Object, Function, Array, Set, Map, Number, String, Boolean, Symbol, Math, JSON };

const OWNERS = new Map<object, string>([
  [globalThis, "globalThis"],
  [Object.getPrototypeOf([].values()), "the iterator of arrays"],
]);
for (const [name, owner] of [
  GLOBALS,
  { SetOf, MapOf, BagOf, Set: NativeSet, Map: NativeMap },
].flatMap((some) => Object.entries<object>(some))) {
  OWNERS.set(owner, name);
  if ("prototype" in owner) OWNERS.set(owner.prototype as object, `${name}.prototype`);
}

const { is } = Object;
const isSame = (a?: PropertyDescriptor, b?: PropertyDescriptor): boolean =>
  a && b ? is(a.value, b.value) && a.get === b.get : a === b;

/**
 * Notes what is built in. The result undoes every change since, and names the first. It uses only
 * what it has put aside, since anything else may be what was changed.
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
