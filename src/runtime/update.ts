/**
 * Implements `update`, with which a model writes a changed copy of a value by mutating a draft, as
 * in Immer. A draft is a shallow copy behind a proxy, whose parts become drafts as they are read.
 * Immer's own drafts cannot reach into a SetOf, MapOf or BagOf.
 */
import { BagOf, bagOf } from "./bag.js";
import { MapOf, mapOf, SetOf, setOf } from "./collections.js";
import { canonical, CURRENT, idOf, ValueError } from "./intern.js";
import { isNativeSet, isPlainNative, PREPARE, unwatched, adopt } from "./native.js";

/** `T` without `readonly`. The elements of sets and bags stay as they are. */
export type Draft<T> = T extends string | number | boolean | null | undefined
  ? T
  : T extends SetOf<infer Element>
    ? SetOf<Element>
    : T extends BagOf<infer Element>
      ? BagOf<Element>
      : T extends MapOf<infer Key, infer Value>
        ? MapOf<Key, Draft<Value>>
        : T extends ReadonlyMap<infer Key, infer Value>
          ? Map<Key, Draft<Value>>
          : T extends ReadonlySet<infer Element>
            ? Set<Element>
            : { -readonly [Name in keyof T]: Draft<T[Name]> };

type Parts = Record<PropertyKey, unknown>;

/** Counts the writes to all drafts, to tell whether a recipe made any. */
let writes = 0;

function draftOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null || CURRENT in value) return value;
  if (value instanceof MapOf) return mapDraft(value);
  if (value instanceof SetOf || value instanceof BagOf) return elementsDraft(value);
  if (Array.isArray(value)) return partsDraft(value.slice());
  if (isPlainNative(value))
    return isNativeSet(value)
      ? new SetDraft(unwatched(value))
      : new MapDraft(unwatched(value).entries());
  // With its prototype, an instance of a class is still refused as no value.
  return partsDraft(
    Object.setPrototypeOf({ ...value }, Object.getPrototypeOf(value) as object) as object,
  );
}

function requireIndex(array: unknown[], key: string | symbol): void {
  if (key === "length" || /^\d+$/.test(String(key))) return;
  throw new ValueError(`index ${String(key)} is outside an array of ${array.length}`);
}

const PARTS: ProxyHandler<Parts> = {
  has: (parts, key) => key === CURRENT || key in parts,
  get(parts, key) {
    if (key === CURRENT) return parts;
    return Object.hasOwn(parts, key) ? (parts[key] = draftOf(parts[key])) : parts[key];
  },
  set(parts, key, value) {
    if (Array.isArray(parts)) requireIndex(parts, key);
    writes++;
    return Reflect.set(parts, key, value);
  },
  deleteProperty: (parts, key) => (writes++, Reflect.deleteProperty(parts, key)),
};

const partsDraft = (copy: object): object => new Proxy(copy as Parts, PARTS);

/** A proxy that has the methods of `own`, and forwards every other member to the value that `current` gives. */
function collectionProxy(current: () => object, own: object): object {
  return new Proxy(Object.create(Object.getPrototypeOf(current()) as object) as object, {
    has: (blank, key) => key === CURRENT || key in blank,
    get(_, key) {
      if (key === CURRENT) return current();
      if (Object.hasOwn(own, key)) return (own as Parts)[key];
      const whole = current() as Parts;
      const member = whole[key];
      return typeof member === "function" ? (member as () => unknown).bind(whole) : member;
    },
  });
}

function elementsDraft(base: SetOf<unknown> | BagOf<unknown>): object {
  let current = base;
  const become = (next: typeof base): void => void (writes++, (current = next));
  return collectionProxy(() => current, {
    add: (element: unknown) => become(current.with(element)),
    delete: (element: unknown) => become(current.without(element)),
    clear: () => become(base instanceof BagOf ? bagOf() : setOf()),
  });
}

function mapDraft(base: MapOf<unknown, unknown>): object {
  /** It has the right keys; `touched` overrides its values. */
  let map = base;
  const touched = new Map<number, [key: unknown, value: unknown]>();
  const get = (key: unknown): unknown => {
    const known = touched.get(idOf(key));
    const value = draftOf(known ? known[1] : map.get(key));
    touched.set(idOf(key), [canonical(key), value]);
    return value;
  };
  function* entries(): Generator<[unknown, unknown]> {
    for (const key of map.keys()) yield [key, get(key)];
  }
  const current = (): object =>
    [...touched.values()].reduce((sum, [key, value]) => sum.with(key, value), map);
  return collectionProxy(current, {
    get,
    getOr: (key: unknown, fallback: unknown) => (map.has(key) ? get(key) : fallback),
    has: (key: unknown) => map.has(key),
    keys: () => map.keys(),
    values: () => Array.from(map.keys(), get),
    [Symbol.iterator]: entries,
    forEach(visit: (value: unknown, key: unknown) => void) {
      for (const [key, value] of entries()) visit(value, key);
    },
    set(key: unknown, value: unknown) {
      writes++;
      map = map.with(key, value);
      touched.set(idOf(key), [canonical(key), value]);
    },
    delete(key: unknown) {
      writes++;
      map = map.without(key);
      touched.delete(idOf(key));
    },
    clear() {
      writes++;
      map = mapOf();
      touched.clear();
    },
  });
}

/** A draft of JavaScript's own Set is a copy that counts its writes. */
const SetDraft = class Set extends globalThis.Set<unknown> {
  constructor(elements: Iterable<unknown>) {
    super();
    for (const element of elements) super.add(element);
  }
  get [CURRENT](): object {
    return new globalThis.Set(super.values());
  }
  override add(element: unknown): this {
    return (writes++, super.add(element));
  }
  override delete(element: unknown): boolean {
    return (writes++, super.delete(element));
  }
  override clear(): void {
    writes++;
    super.clear();
  }
};

/** Likewise for a Map, whose values become drafts as they are read. */
const MapDraft = class Map extends globalThis.Map<unknown, unknown> {
  constructor(entries: Iterable<[unknown, unknown]>) {
    super();
    for (const [key, value] of entries) super.set(key, value);
  }
  get [CURRENT](): object {
    return new globalThis.Map(super.entries());
  }
  [PREPARE](): void {
    for (const key of super.keys()) this.get(key);
  }
  override get(key: unknown): unknown {
    if (super.has(key)) super.set(key, draftOf(super.get(key)));
    return super.get(key);
  }
  override set(key: unknown, value: unknown): this {
    return (writes++, super.set(key, value));
  }
  override delete(key: unknown): boolean {
    return (writes++, super.delete(key));
  }
  override clear(): void {
    writes++;
    super.clear();
  }
};

[SetDraft, MapDraft].forEach(adopt);

const isPlainRecord = (value: unknown): value is Parts =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A copy of a record in which only the fields are interned, since whole states would fill the table. */
function withCanonicalFields(record: Parts): Parts {
  const source = CURRENT in record ? (record[CURRENT] as Parts) : record;
  // In V8 this is several times as fast as `Object.fromEntries`, and a spread is slow to freeze.
  let copy: Parts = {};
  for (const name of Object.keys(source)) {
    // An assignment to this name would set the prototype.
    if (name === "__proto__") copy = { ...copy, [name]: canonical(source[name]) };
    else copy[name] = canonical(source[name]);
  }
  return copy;
}

/** What `base` becomes by the changes that `recipe` makes to a draft of it. `base` stays as it is. */
export function update<T extends object>(base: T, recipe: (draft: Draft<T>) => void): T {
  const draft = isPlainRecord(base)
    ? partsDraft(withCanonicalFields(base))
    : draftOf(canonical(base));
  const before = writes;
  const result: unknown = recipe(draft as Draft<T>);
  // Returning a part of the draft is no mistake: `sort` does so, even if it wrote nothing.
  const isNew = typeof result === "object" && result !== null && !(CURRENT in result);
  if (isNew && writes === before)
    throw new ValueError(
      "the function given to update() returns a value, but must change its draft",
    );
  return (isPlainRecord(draft) ? Object.freeze(withCanonicalFields(draft)) : canonical(draft)) as T;
}
