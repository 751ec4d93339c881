/** Hash-consed multisets, each a map from an element to its count. */
import { type MapOf, mapOf, onlyInDraft, type SetOf } from "./collections.js";
import { sharedClass } from "./copies.js";
import { makeInspectable } from "./inspect.js";
import { BAG, canonical, idOf, internCollection } from "./intern.js";
import { showValue } from "./show.js";

/**
 * An immutable set that counts the copies of each element, as a network that duplicates messages
 * must. Make one with `bagOf` or `bagFrom`. A loop visits each copy.
 */
export class BagOf<T> implements Iterable<T> {
  /** @internal */
  readonly counts: MapOf<T, number>;

  private constructor(counts: MapOf<T, number>) {
    this.counts = counts;
  }

  /** @internal Each count must be positive. */
  static fromCounts<T>(counts: MapOf<T, number>): BagOf<T> {
    return internCollection(BAG, [idOf(counts)], () => new SharedBag(counts));
  }

  /** The number of all copies. */
  get size(): number {
    return this.counts.sum((copies) => copies);
  }

  isEmpty(): boolean {
    return this.counts.isEmpty();
  }

  has(element: T): boolean {
    return this.counts.has(element);
  }

  /** How many copies of `element` it has. */
  copies(element: T): number {
    return this.counts.getOr(element, 0);
  }

  /** The set of its elements. */
  distinct(): SetOf<T> {
    return this.counts.keys();
  }

  /** This bag and one more copy of `element`. */
  with(element: T): BagOf<T> {
    return BagOf.fromCounts(this.counts.with(element, this.copies(element) + 1));
  }

  /** This bag with one copy fewer of `element`, if it has any. */
  without(element: T): BagOf<T> {
    const left = this.copies(element) - 1;
    const { counts } = this;
    return BagOf.fromCounts(left > 0 ? counts.with(element, left) : counts.without(element));
  }

  /** All copies of both. */
  union(other: BagOf<T> | SetOf<T>): BagOf<T> {
    return [...other].reduce((bag: BagOf<T>, element) => bag.with(element), this);
  }

  filter(keep: (element: T) => boolean): BagOf<T> {
    return BagOf.fromCounts(this.counts.filter((_, element) => keep(element)));
  }

  some(holds: (element: T) => boolean): boolean {
    return this.distinct().some(holds);
  }

  every(holds: (element: T) => boolean): boolean {
    return this.distinct().every(holds);
  }

  /** How many copies satisfy `holds`. */
  count(holds: (element: T) => boolean): number {
    return this.filter(holds).size;
  }

  /** The sum of `amount` over the copies. */
  sum(amount: (element: T) => number): number {
    return this.counts.sum((copies, element) => canonical(copies * amount(element)));
  }

  forEach(visit: (element: T) => void): void {
    for (const element of this) visit(element);
  }

  /** Only on a draft of `update`, like `delete` and `clear`. */
  add(element: T): void {
    onlyInDraft("add", `with(${showValue(element)})`);
  }

  /** Takes one copy away. */
  delete(element: T): void {
    onlyInDraft("delete", `without(${showValue(element)})`);
  }

  clear(): void {
    onlyInDraft("clear", "bagOf()");
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const [element, copies] of this.counts) for (let i = 0; i < copies; i++) yield element;
  }

  toString(): string {
    return `{|${Array.from(this, showValue).join(", ")}|}`;
  }

  toJSON(): { "#bag": T[] } {
    return { "#bag": [...this] };
  }
}

const SharedBag = sharedClass("BagOf", BagOf);
makeInspectable(BagOf.prototype, "BagOf", (bag) => [...bag]);

/** The bag of an array's elements, with their repeats. */
export function bagFrom<T>(elements: Iterable<T>): BagOf<T> {
  const empty = BagOf.fromCounts(mapOf<T, number>());
  return [...elements].reduce((bag, element) => bag.with(element), empty);
}

/** The bag of the arguments. */
export function bagOf<T = never>(...elements: readonly T[]): BagOf<T> {
  return bagFrom(elements);
}
