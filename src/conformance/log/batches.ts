/** Groups the items of an iterable into batches, since the search has a fixed cost for each. */
import { setImmediate } from "node:timers/promises";

const BATCH_SIZE = 1024;

export function* batchesOf<T>(items: Iterable<T>): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** A batch has the items that come without waiting, so none is held back by a silent source. */
export async function* asyncBatchesOf<Chunk, T>(
  chunks: AsyncIterable<Chunk>,
  itemsOf: (chunk: Chunk) => readonly T[],
): AsyncGenerator<T[]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let next = iterator.next();
  try {
    for (let first; !(first = await next).done;) {
      const [batch, pause] = [[...itemsOf(first.value)], setImmediate()];
      for (;;) {
        next = iterator.next();
        // An error of the source is thrown after this batch.
        const ready = await Promise.race([next, pause]).catch(() => {});
        if (!ready || ready.done || batch.length >= BATCH_SIZE) break;
        for (const item of itemsOf(ready.value)) batch.push(item);
      }
      yield batch;
    }
  } finally {
    // A generator closes only after its pending `next`, which may never come.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }
}
