import { isMainThread, workerData } from "node:worker_threads";
import { Heap } from "../../../src/search/fast/heap.js";

export const VALUES = 100_000;
const IN_STEP = 4000;

/** Makes the same values as the other thread, at the same moments, and notes their ids. */
export function race(heap: Heap, arrivals: Int32Array, ids: Int32Array) {
  for (let i = 0; i < VALUES; i++) {
    if (i % IN_STEP === 0) {
      Atomics.add(arrivals, 0, 1);
      while (Atomics.load(arrivals, 0) < 2 * (i / IN_STEP + 1));
    }
    heap.push(heap.integer(i));
    ids[i] = heap.kernel.array(heap.top - 1);
  }
}

if (!isMainThread && workerData?.arrivals)
  race(new Heap(workerData.heap), workerData.arrivals, workerData.ids);
