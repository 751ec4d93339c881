import { idOf, internCollection, MAP, ValueError, valueOf } from "./intern.js";
import { type SetOf, setFrom } from "./set.js";
import { showValue } from "./show.js";
import { requireBuildable } from "./sorted-ids.js";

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
    const build = (): MapOf<K, V> => new MapOf(keys, ids.map(valueOf) as V[]);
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
    const ids = this.images.map((image) => idOf(image));
    ids.splice(keys.indexOf(key), keys === this.domain ? 1 : 0, idOf(value));
    return MapOf.fromIds(keys, ids);
  }

  /** This map but for `key`, which it need not have. */
  without(key: K): MapOf<K, V> {
    return this.domain.without(key).toMap((other) => this.get(other));
  }

  keys(): SetOf<K> {
    return this.domain;
  }

  /** The distinct values. To count or add them with their repeats, use `count` or `sum`. */
  valueSet(): SetOf<V> {
    return setFrom(this.images);
  }

  entries(): SetOf<readonly [K, V]> {
    return setFrom([...this]);
  }

  mapValues<U>(image: (value: V, key: K) => U): MapOf<K, U> {
    return this.domain.toMap((key) => image(this.get(key), key));
  }

  filter(keep: (value: V, key: K) => boolean): MapOf<K, V> {
    return this.domain.filter((key) => keep(this.get(key), key)).toMap((key) => this.get(key));
  }

  some(holds: (value: V, key: K) => boolean): boolean {
    return this.domain.some((key) => holds(this.get(key), key));
  }

  every(holds: (value: V, key: K) => boolean): boolean {
    return this.domain.every((key) => holds(this.get(key), key));
  }

  /** How many entries satisfy `holds`. */
  count(holds: (value: V, key: K) => boolean): number {
    return this.domain.count((key) => holds(this.get(key), key));
  }

  /** The sum of `amount` over the entries. */
  sum(amount: (value: V, key: K) => number): number {
    return this.domain.sum((key) => amount(this.get(key), key));
  }

  [Symbol.iterator](): Iterator<readonly [K, V]> {
    return Array.from(this.domain, (key, i) => [key, this.images[i]] as const).values();
  }

  toString(): string {
    return showValue(this);
  }

  toJSON(): { "#map": (readonly [K, V])[] } {
    return { "#map": [...this] };
  }
}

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
