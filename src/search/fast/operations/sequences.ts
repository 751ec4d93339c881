import { fail, type Heap } from "../heap.js";
import { requireBuildable } from "./sets.js";

function indexIn(heap: Heap, sequence: number, index: number): number {
  const place = heap.number(index);
  return place >= 0 && place < heap.count(sequence) ? place : fail();
}

function clamped(heap: Heap, sequence: number, count: number): number {
  return Math.max(0, Math.min(heap.number(count), heap.count(sequence)));
}

export function itemAt(heap: Heap, sequence: number, index: number): number {
  return heap.words[sequence + 1 + indexIn(heap, sequence, index)];
}

export function replace(heap: Heap, sequence: number, index: number, item: number): number {
  const place = indexIn(heap, sequence, index);
  const base = heap.top;
  heap.pushParts(sequence);
  heap.stack[base + place] = item;
  return heap.array(base);
}

export function append(heap: Heap, sequence: number, item: number): number {
  const base = heap.top;
  heap.pushParts(sequence);
  heap.push(item);
  return heap.array(base);
}

export function concat(heap: Heap, a: number, b: number): number {
  const base = heap.top;
  heap.pushParts(a);
  heap.pushParts(b);
  return heap.array(base);
}

export function reverse(heap: Heap, sequence: number): number {
  const base = heap.top;
  for (let at = sequence + heap.count(sequence); at > sequence; at--) heap.push(heap.words[at]);
  return heap.array(base);
}

export function elements(heap: Heap, sequence: number): number {
  const base = heap.top;
  heap.pushParts(sequence);
  return heap.unsortedSet(base);
}

export function take(heap: Heap, sequence: number, count: number): number {
  const base = heap.top;
  heap.pushParts(sequence, 0, clamped(heap, sequence, count));
  return heap.array(base);
}

export function drop(heap: Heap, sequence: number, count: number): number {
  const base = heap.top;
  heap.pushParts(sequence, clamped(heap, sequence, count));
  return heap.array(base);
}

export function upTo(heap: Heap, count: number): number {
  const length = heap.number(count);
  requireBuildable(length);
  const base = heap.top;
  for (let i = 0; i < length; i++) heap.push(heap.integer(i));
  return heap.array(base);
}
