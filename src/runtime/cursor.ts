/** Goes through an array. In a generator, where most loops stand, V8 calls an array's own iterator but inlines this one. */
export class Cursor<T> implements IterableIterator<T> {
  private place = 0;

  constructor(private readonly items: readonly T[]) {}

  next(): IteratorResult<T> {
    const done = this.place === this.items.length;
    return { value: done ? undefined : this.items[this.place++], done } as IteratorResult<T>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
