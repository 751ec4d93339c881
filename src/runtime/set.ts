import { showValue } from "./show.js";
import { canonical, compareIds, idOf, internCollection, partIds } from "./intern.js";
import { SET, ValueError, valueOf } from "./intern.js";
import { MapOf } from "./map.js";
import { merged, requireBuildable, sortedDistinct } from "./sorted-ids.js";

/** Up to this size a scan by identity beats a binary search by contents. */
const SCANNED_SIZE = 32;

/**
 * An immutable finite set whose elements are compared by contents. Make one with `setOf`,
 * `setFrom` or `range`. A model cannot depend on the order in which a set is visited.
 */
export class SetOf<T> implements Iterable<T> {
  private constructor(private readonly items: readonly T[]) {}

  /** @internal The ids must be distinct and in canonical order. */
  static fromIds<T>(ids: readonly number[]): SetOf<T> {
    return internCollection(SET, ids, () => new SetOf(ids.map(valueOf) as T[]));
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

  /** @internal The element's place in canonical order, or -1. */
  indexOf(element: T): number {
    const { items } = this;
    if (items.length <= SCANNED_SIZE) return items.indexOf(canonical(element));
    const id = idOf(element);
    for (let low = 0, high = items.length; low < high;) {
      const middle = (low + high) >> 1;
      const order = compareIds(idOf(items[middle]), id);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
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
    const kept = partIds(this).filter((_, i) => keep(this.items[i]));
    return kept.length === this.items.length ? this : SetOf.fromIds(kept);
  }

  map<U>(image: (element: T) => U): SetOf<U> {
    return SetOf.fromIds(sortedDistinct(this.items.map((element) => idOf(image(element)))));
  }

  /** The union of the images. */
  flatMap<U>(image: (element: T) => SetOf<U>): SetOf<U> {
    return SetOf.fromIds(sortedDistinct(this.items.flatMap((element) => partIds(image(element)))));
  }

  some(holds: (element: T) => boolean): boolean {
    for (const element of this.items) if (holds(element)) return true;
    return false;
  }

  every(holds: (element: T) => boolean): boolean {
    for (const element of this.items) if (!holds(element)) return false;
    return true;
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
    return MapOf.fromIds(
      this,
      this.items.map((key) => idOf(image(key))),
    );
  }

  [Symbol.iterator](): Iterator<T> {
    return this.items[Symbol.iterator]();
  }

  toString(): string {
    return showValue(this);
  }

  toJSON(): { "#set": readonly T[] } {
    return { "#set": this.items.slice() };
  }
}

/** The set of the array's elements. */
export function setFrom<T>(elements: readonly T[]): SetOf<T> {
  return SetOf.fromIds(sortedDistinct(elements.map((element) => idOf(element))));
}

/** The set of the arguments. */
export function setOf<T = never>(...elements: readonly T[]): SetOf<T> {
  return setFrom(elements);
}

/** The integers from `first` to `last`, both included; empty if `last` is less than `first`. */
export function range(first: number, last: number): SetOf<number> {
  requireBuildable(canonical(last) - canonical(first) + 1, `range(${first}, ${last})`);
  const ids: number[] = [];
  for (let i = first; i <= last; i++) ids.push(idOf(i));
  return SetOf.fromIds(ids);
}
