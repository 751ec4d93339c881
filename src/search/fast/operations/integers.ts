import { fail, type Heap } from "../heap.js";

const divisor = (heap: Heap, id: number): number => heap.number(id) || fail();

export function neg(heap: Heap, a: number): number {
  return heap.integer(0 - heap.number(a));
}

export function abs(heap: Heap, a: number): number {
  return heap.integer(Math.abs(heap.number(a)));
}

export function add(heap: Heap, a: number, b: number): number {
  return heap.integer(heap.number(a) + heap.number(b));
}

export function sub(heap: Heap, a: number, b: number): number {
  return heap.integer(heap.number(a) - heap.number(b));
}

export function mul(heap: Heap, a: number, b: number): number {
  return heap.integer(heap.number(a) * heap.number(b));
}

export function least(heap: Heap, a: number, b: number): number {
  return heap.number(a) < heap.number(b) ? a : b;
}

export function greatest(heap: Heap, a: number, b: number): number {
  return heap.number(a) < heap.number(b) ? b : a;
}

export function floorDiv(heap: Heap, a: number, b: number): number {
  return heap.integer(Math.floor(heap.number(a) / divisor(heap, b)));
}

export function truncDiv(heap: Heap, a: number, b: number): number {
  return heap.integer(Math.trunc(heap.number(a) / divisor(heap, b)));
}

export function rem(heap: Heap, a: number, b: number): number {
  return heap.integer(heap.number(a) % divisor(heap, b));
}

export function pow(heap: Heap, a: number, b: number): number {
  return heap.number(b) < 0 ? fail() : heap.integer(heap.number(a) ** heap.number(b));
}
