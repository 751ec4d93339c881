import { MAX_BUILT_SIZE } from "../../../runtime/sorted-ids.js";
import { FALSE, TRUE } from "../../../compiler/targets/fast/layout.js";
import { fail, type Heap } from "../heap.js";

/** Up to this size a scan by id beats a binary search by contents. */
const SCANNED_SIZE = 48;

export function requireBuildable(size: number): void {
  if (size > MAX_BUILT_SIZE) fail();
}

/** How many elements of `set` come before `element`. */
export function rankIn(heap: Heap, set: number, element: number): number {
  let low = 0;
  for (let high = heap.count(set); low < high;) {
    const middle = (low + high) >> 1;
    if (heap.compare(heap.words[set + 1 + middle], element) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of `element` in `set`, or -1. */
export function placeIn(heap: Heap, set: number, element: number): number {
  const { words } = heap;
  const size = heap.count(set);
  // Most maps are over a range of integers, where a place needs no search.
  const guess = (element - words[set + 1]) >> 1;
  if (guess >= 0 && guess < size && words[set + 1 + guess] === element) return guess;
  const from = size > SCANNED_SIZE ? rankIn(heap, set, element) : 0;
  const to = size > SCANNED_SIZE ? Math.min(from + 1, size) : size;
  for (let place = from; place < to; place++) if (words[set + 1 + place] === element) return place;
  return -1;
}

export function range(heap: Heap, first: number, last: number): number {
  const base = heap.top;
  const [from, to] = [heap.number(first), heap.number(last)];
  requireBuildable(to - from + 1);
  for (let i = from; i <= to; i++) heap.push(heap.integer(i));
  return heap.set(base);
}

export function insert(heap: Heap, set: number, element: number): number {
  const place = rankIn(heap, set, element);
  if (place < heap.count(set) && heap.words[set + 1 + place] === element) return set;
  const base = heap.top;
  heap.pushParts(set, 0, place);
  heap.push(element);
  heap.pushParts(set, place);
  return heap.set(base);
}

export function remove(heap: Heap, set: number, element: number): number {
  const place = placeIn(heap, set, element);
  if (place < 0) return set;
  const base = heap.top;
  heap.pushParts(set, 0, place);
  heap.pushParts(set, place + 1);
  return heap.set(base);
}

/** `insert(remove(set, old), element)`, without an id for the set in between. */
export function exchange(heap: Heap, set: number, old: number, element: number): number {
  const gone = placeIn(heap, set, old);
  if (gone < 0 || old === element) return insert(heap, set, element);
  const place = rankIn(heap, set, element);
  const { words, top: base } = heap;
  const size = heap.count(set);
  if (place < size && words[set + 1 + place] === element) return remove(heap, set, old);
  for (let i = 0; i <= size; i++) {
    if (i === place) heap.push(element);
    if (i !== gone && i < size) heap.push(words[set + 1 + i]);
  }
  return heap.set(base);
}

export function union(heap: Heap, a: number, b: number): number {
  const { words, top: base } = heap;
  const sizeA = heap.count(a);
  const sizeB = heap.count(b);
  let i = 0;
  let j = 0;
  while (i < sizeA && j < sizeB) {
    const order = heap.compare(words[a + 1 + i], words[b + 1 + j]);
    heap.push(order <= 0 ? words[a + 1 + i] : words[b + 1 + j]);
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  heap.pushParts(a, i);
  heap.pushParts(b, j);
  return heap.set(base);
}

function partWhere(heap: Heap, a: number, b: number, inB: boolean): number {
  const { words, top: base } = heap;
  for (let at = a + 1, last = a + heap.count(a); at <= last; at++)
    if (placeIn(heap, b, words[at]) >= 0 === inB) heap.push(words[at]);
  return heap.subset(base, a);
}

export function intersection(heap: Heap, a: number, b: number): number {
  return partWhere(heap, a, b, true);
}

export function difference(heap: Heap, a: number, b: number): number {
  return partWhere(heap, a, b, false);
}

export function isSubset(heap: Heap, a: number, b: number): number {
  for (let at = a + 1, last = a + heap.count(a); at <= last; at++)
    if (placeIn(heap, b, heap.words[at]) < 0) return FALSE;
  return TRUE;
}

export function subsets(heap: Heap, set: number): number {
  const size = heap.count(set);
  requireBuildable(2 ** size);
  const base = heap.top;
  for (let chosen = 0; chosen < 1 << size; chosen++) {
    const inner = heap.top;
    for (let i = 0; i < size; i++) if ((chosen >> i) & 1) heap.push(heap.words[set + 1 + i]);
    heap.push(heap.set(inner));
  }
  return heap.unsortedSet(base);
}

export function product(heap: Heap, a: number, b: number): number {
  requireBuildable(heap.count(a) * heap.count(b));
  const base = heap.top;
  for (let i = 1; i <= heap.count(a); i++)
    for (let j = 1; j <= heap.count(b); j++) {
      heap.push(heap.words[a + i]);
      heap.push(heap.words[b + j]);
      heap.push(heap.array(heap.top - 2));
    }
  return heap.set(base);
}

export function sorted(heap: Heap, set: number): number {
  const base = heap.top;
  heap.pushParts(set);
  return heap.array(base);
}

export function min(heap: Heap, set: number): number {
  return heap.count(set) > 0 ? heap.words[set + 1] : fail();
}

export function max(heap: Heap, set: number): number {
  return heap.count(set) > 0 ? heap.words[set + heap.count(set)] : fail();
}

export function only(heap: Heap, set: number): number {
  return heap.count(set) === 1 ? heap.words[set + 1] : fail();
}
