/** Hash-consed sets and maps. A set is a sorted array, and a map a set of keys with an array of values. */
import { sharedClass } from "./copies.js";
import { makeInspectable } from "./inspect.js";
import {
  canonical,
  idOf,
  indexInSet,
  internCollection,
  MAP,
  partIds,
  SET,
  ValueError,
  valueOf,
} from "./intern.js";
import { showValue } from "./show.js";
import { merged, requireBuildable, sortedDistinct } from "./sorted-ids.js";

/** @internal The error of a mutating method, which only the drafts of `update` implement. */
export function onlyInDraft(method: string, instead: string): never {
  throw new ValueError(
    `${method}() changes a value in place, which only a draft of update() allows; use ${instead}`,
  );
}

/**
 * An immutable finite set whose elements are compared by contents. Make one with `setOf`,
 * `setFrom` or `range`. A model cannot depend on the order in which a set is visited.
 */
export class SetOf<T> implements Iterable<T> {
  private constructor(private readonly items: readonly T[]) {}

  /** @internal The ids must be distinct and in canonical order. */
  static fromIds<T>(ids: readonly number[]): SetOf<T> {
    return internCollection(SET, ids, () => new SharedSet(ids.map(valueOf) as T[]));
  }

  get size(): number {
    return this.items.length;
  }

  isEmpty(): boolean {
    return this.items.length === 0;
  }

  has(element: T): boolean {
    return this.indexOf(element) >= 0;
  }

  /** @internal The element's index in canonical order, or -1. */
  indexOf(element: T): number {
    return indexInSet(this, idOf(element));
  }

  /** This set and `element`. */
  with(element: T): SetOf<T> {
    return SetOf.fromIds(merged(partIds(this), [idOf(element)]));
  }

  /** This set but for `element`, which need not be in it. */
  without(element: T): SetOf<T> {
    const id = idOf(element);
    return SetOf.fromIds(partIds(this).filter((other) => other !== id));
  }

  union(other: SetOf<T>): SetOf<T> {
    return SetOf.fromIds(merged(partIds(this), partIds(other)));
  }

  intersection(other: SetOf<T>): SetOf<T> {
    return this.filter((element) => other.has(element));
  }

  difference(other: SetOf<T>): SetOf<T> {
    return this.filter((element) => !other.has(element));
  }

  isSubsetOf(other: SetOf<T>): boolean {
    return this.every((element) => other.has(element));
  }

  isDisjointFrom(other: SetOf<T>): boolean {
    return !this.some((element) => other.has(element));
  }

  filter<U extends T>(keep: (element: T) => element is U): SetOf<U>;
  filter(keep: (element: T) => boolean): SetOf<T>;
  filter(keep: (element: T) => boolean): SetOf<T> {
    const kept: number[] = [];
    for (const element of this.items) if (keep(element)) kept.push(idOf(element));
    return kept.length === this.size ? this : SetOf.fromIds(kept);
  }

  map<U>(image: (element: T) => U): SetOf<U> {
    return SetOf.fromIds(sortedDistinct(this.imageIds(image)));
  }

  private imageIds(image: (element: T) => unknown): number[] {
    return this.items.map((element) => idOf(image(element)));
  }

  /** The union of the images. */
  flatMap<U>(image: (element: T) => SetOf<U>): SetOf<U> {
    return SetOf.fromIds(sortedDistinct(this.items.flatMap((element) => partIds(image(element)))));
  }

  some(holds: (element: T) => boolean): boolean {
    return this.items.some((element) => holds(element));
  }

  every(holds: (element: T) => boolean): boolean {
    return this.items.every((element) => holds(element));
  }

  /** How many elements satisfy `holds`. */
  count(holds: (element: T) => boolean): number {
    return this.sum((element) => (holds(element) ? 1 : 0));
  }

  /** The sum of `amount` over the elements. */
  sum(amount: (element: T) => number): number {
    return canonical(this.items.reduce((total, element) => canonical(total + amount(element)), 0));
  }

  /** The least element. Throws on an empty set. */
  min(this: SetOf<number>): number {
    if (this.isEmpty()) throw new ValueError("min() of an empty set");
    return this.items[0];
  }

  /** The greatest element. Throws on an empty set. */
  max(this: SetOf<number>): number {
    if (this.isEmpty()) throw new ValueError("max() of an empty set");
    return this.items[this.items.length - 1];
  }

  /** The element with the least key. Throws unless there is just one. */
  minBy(key: (element: T) => number): T {
    return this.withKey("minBy", key, this.map(key).items[0]);
  }

  /** The element with the greatest key. Throws unless there is just one. */
  maxBy(key: (element: T) => number): T {
    return this.withKey("maxBy", key, this.map(key).items.at(-1));
  }

  private withKey(method: string, key: (element: T) => number, best: number | undefined): T {
    const found = this.filter((element) => key(element) === best);
    if (found.size === 1) return found.items[0];
    if (found.isEmpty()) throw new ValueError(`${method}() of an empty set`);
    throw new ValueError(
      `${method}() cannot choose among ${found}, which all have the key ${best}`,
    );
  }

  /** The element of a set of one. Throws on any other set. */
  only(): T {
    if (this.size !== 1) throw new ValueError(`only() of a set of ${this.size} elements`);
    return this.items[0];
  }

  /** The elements in ascending order. */
  sorted(this: SetOf<number>): readonly number[] {
    return canonical(this.items.slice());
  }

  /** Every subset, the empty one and this set included. */
  subsets(): SetOf<SetOf<T>> {
    requireBuildable(2 ** this.size, `the subsets of a set of ${this.size}`);
    let subsets: number[][] = [[]];
    for (const id of partIds(this)) subsets = subsets.flatMap((ids) => [ids, [...ids, id]]);
    return setFrom(subsets.map((ids) => SetOf.fromIds<T>(ids)));
  }

  /** Every pair of an element of this set and one of `other`. */
  product<U>(other: SetOf<U>): SetOf<readonly [T, U]> {
    requireBuildable(this.size * other.size, "a product");
    return setFrom(this.items.flatMap((a) => other.items.map((b) => [a, b] as const)));
  }

  /** The map from each element to its image. */
  toMap<V>(image: (key: T) => V): MapOf<T, V> {
    return MapOf.fromIds(this, this.imageIds(image));
  }

  forEach(visit: (element: T) => void): void {
    for (const element of this.items) visit(element);
  }

  /** Only on a draft of `update`, like `delete` and `clear`. */
  add(element: T): void {
    onlyInDraft("add", `with(${showValue(element)})`);
  }

  delete(element: T): void {
    onlyInDraft("delete", `without(${showValue(element)})`);
  }

  clear(): void {
    onlyInDraft("clear", "setOf()");
  }

  [Symbol.iterator](): Iterator<T> {
    return this.items[Symbol.iterator]();
  }

  toString(): string {
    return `{${this.items.map(showValue).join(", ")}}`;
  }

  toJSON(): { "#set": readonly T[] } {
    return { "#set": this.items.slice() };
  }
}

const SharedSet = sharedClass("SetOf", SetOf);
makeInspectable(SetOf.prototype, "SetOf", (set) => new Set(set));

/** The set of an array's elements, or of what a generator yields. */
export function setFrom<T>(elements: Iterable<T>): SetOf<T> {
  const items: readonly T[] = Array.isArray(elements) ? elements : [...elements];
  const ids: number[] = [];
  // Unlike `map`, this leaves out the holes of an array.
  items.forEach((element) => ids.push(idOf(element)));
  return SetOf.fromIds(sortedDistinct(ids));
}

/** The set of the arguments. */
export function setOf<T = never>(...elements: readonly T[]): SetOf<T> {
  return setFrom(elements);
}

/** The integers from `first` to `last`, both included; empty if `last` is less than `first`. */
export function range(first: number, last: number): SetOf<number> {
  // Both must be exact integers, even if the range is empty.
  [first, last].forEach(idOf);
  requireBuildable(last - first + 1, `range(${first}, ${last})`);
  const ids: number[] = [];
  for (let i = first; i <= last; i++) ids.push(idOf(i));
  return SetOf.fromIds(ids);
}

/**
 * An immutable finite map whose keys are compared by contents. Make one with `mapOf` or a set's
 * `toMap`. Callbacks take the value first and then the key, as an array's do.
 */
export class MapOf<K, V> implements Iterable<readonly [K, V]> {
  private constructor(
    private readonly domain: SetOf<K>,
    private readonly images: readonly V[],
  ) {}

  /** @internal One id for each key, in the keys' order. */
  static fromIds<K, V>(keys: SetOf<K>, ids: readonly number[]): MapOf<K, V> {
    const build = (): MapOf<K, V> => new SharedMap(canonical(keys), ids.map(valueOf) as V[]);
    return internCollection(MAP, [idOf(keys), ...ids], build);
  }

  get size(): number {
    return this.images.length;
  }

  isEmpty(): boolean {
    return this.images.length === 0;
  }

  has(key: K): boolean {
    return this.domain.has(key);
  }

  /** The value at `key`. Throws if there is none. */
  get(key: K): V {
    const index = this.domain.indexOf(key);
    if (index < 0) throw new ValueError(`the map has no key ${showValue(key)}`);
    return this.images[index];
  }

  /** The value at `key`, or `fallback` if there is none. */
  getOr(key: K, fallback: V): V {
    return this.has(key) ? this.get(key) : fallback;
  }

  /** This map with `value` at `key`, whether or not it has that key. */
  with(key: K, value: V): MapOf<K, V> {
    const keys = this.domain.with(key);
    const ids = partIds(this).slice(1);
    ids.splice(keys.indexOf(key), keys === this.domain ? 1 : 0, idOf(value));
    return MapOf.fromIds(keys, ids);
  }

  /** This map but for `key`, which it need not have. */
  without(key: K): MapOf<K, V> {
    const index = this.domain.indexOf(key);
    if (index < 0) return canonical(this);
    const ids = partIds(this).slice(1);
    ids.splice(index, 1);
    return MapOf.fromIds(this.domain.without(key), ids);
  }

  keys(): SetOf<K> {
    return this.domain;
  }

  /** The values with their repeats. A model cannot depend on their order. */
  values(): V[] {
    return this.images.slice();
  }

  /** The distinct values. */
  valueSet(): SetOf<V> {
    return setFrom(this.images);
  }

  entries(): SetOf<readonly [K, V]> {
    return setFrom([...this]);
  }

  mapValues<U>(image: (value: V, key: K) => U): MapOf<K, U> {
    let index = 0;
    return this.domain.toMap((key) => image(this.images[index++], key));
  }

  filter(keep: (value: V, key: K) => boolean): MapOf<K, V> {
    return this.domain.filter((key) => keep(this.get(key), key)).toMap((key) => this.get(key));
  }

  some(holds: (value: V, key: K) => boolean): boolean {
    let index = 0;
    return this.domain.some((key) => holds(this.images[index++], key));
  }

  every(holds: (value: V, key: K) => boolean): boolean {
    let index = 0;
    return this.domain.every((key) => holds(this.images[index++], key));
  }

  /** How many entries satisfy `holds`. */
  count(holds: (value: V, key: K) => boolean): number {
    return this.domain.count((key) => holds(this.get(key), key));
  }

  /** The sum of `amount` over the entries. */
  sum(amount: (value: V, key: K) => number): number {
    return this.domain.sum((key) => amount(this.get(key), key));
  }

  forEach(visit: (value: V, key: K) => void): void {
    for (const [key, value] of this) visit(value, key);
  }

  /** Only on a draft of `update`, like `delete` and `clear`. */
  set(key: K, value: V): void {
    onlyInDraft("set", `with(${showValue(key)}, ${showValue(value)})`);
  }

  delete(key: K): void {
    onlyInDraft("delete", `without(${showValue(key)})`);
  }

  clear(): void {
    onlyInDraft("clear", "mapOf()");
  }

  [Symbol.iterator](): Iterator<readonly [K, V]> {
    const entries: (readonly [K, V])[] = [];
    for (const key of this.domain) entries.push([key, this.images[entries.length]]);
    return entries.values();
  }

  toString(): string {
    return `(${Array.from(this, (entry) => entry.map(showValue).join(" ↦ ")).join(", ")})`;
  }

  toJSON(): { "#map": (readonly [K, V])[] } {
    return { "#map": [...this] };
  }
}

const SharedMap = sharedClass("MapOf", MapOf);
makeInspectable(MapOf.prototype, "MapOf", (map) => new Map(map));

/** @internal `mapOf` for more entries than a call has room for. */
export function mapFrom<K, V>(entries: readonly (readonly [K, V])[]): MapOf<K, V> {
  const byKey = new Map(entries.map(([key, value]) => [idOf(key), value]));
  return setFrom(entries.map(([key]) => key)).toMap((key) => byKey.get(idOf(key)) as V);
}

/** The map of these `[key, value]` pairs. Of two with one key, the later wins. */
export function mapOf<K = never, V = never>(...entries: readonly (readonly [K, V])[]): MapOf<K, V> {
  return mapFrom(entries);
}

/** Every map from all of `keys` into `values`. */
export function allMaps<K, V>(keys: SetOf<K>, values: SetOf<V>): SetOf<MapOf<K, V>> {
  requireBuildable(values.size ** keys.size, "allMaps");
  const choices = Array.from(values, (value) => idOf(value));
  let rows: number[][] = [[]];
  for (let i = 0; i < keys.size; i++)
    rows = rows.flatMap((row) => choices.map((id) => [...row, id]));
  return setFrom(rows.map((row) => MapOf.fromIds<K, V>(keys, row)));
}
