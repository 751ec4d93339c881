import { fail, type Heap } from "../heap.js";
import { insert, placeIn, remove, requireBuildable } from "./sets.js";

export function emptyMap(heap: Heap): number {
  const base = heap.top;
  heap.push(heap.set(base));
  return heap.map(base);
}

export function get(heap: Heap, map: number, key: number): number {
  const place = placeIn(heap, heap.words[map + 1], key);
  return place < 0 ? fail() : heap.words[map + 2 + place];
}

export function values(heap: Heap, map: number): number {
  const base = heap.top;
  heap.pushParts(map, 1);
  return heap.unsortedSet(base);
}

export function put(heap: Heap, map: number, key: number, value: number): number {
  const known = heap.words[map + 1];
  const place = placeIn(heap, known, key);
  if (place >= 0 && heap.words[map + 2 + place] === value) return map;
  const keys = place < 0 ? insert(heap, known, key) : known;
  const part = 1 + (place < 0 ? placeIn(heap, keys, key) : place);
  const base = heap.top;
  heap.push(keys);
  heap.pushParts(map, 1, part);
  heap.push(value);
  heap.pushParts(map, keys === known ? part + 1 : part);
  return heap.map(base);
}

export function deleteKey(heap: Heap, map: number, key: number): number {
  const part = 1 + placeIn(heap, heap.words[map + 1], key);
  if (part === 0) return map;
  const base = heap.top;
  heap.push(remove(heap, heap.words[map + 1], key));
  heap.pushParts(map, 1, part);
  heap.pushParts(map, part + 1);
  return heap.map(base);
}

export function allMaps(heap: Heap, keys: number, images: number): number {
  const choices = heap.count(images);
  const total = choices ** heap.count(keys);
  requireBuildable(total);
  const base = heap.top;
  for (let number = 0; number < total; number++) {
    const inner = heap.top;
    heap.push(keys);
    for (let i = 0, rest = number; i < heap.count(keys); i++, rest = Math.floor(rest / choices))
      heap.push(heap.words[images + 1 + (rest % choices)]);
    heap.push(heap.map(inner));
  }
  return heap.unsortedSet(base);
}
