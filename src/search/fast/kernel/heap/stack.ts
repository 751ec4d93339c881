/** A thread's stack, on which the parts of a value are gathered before it is interned. */
import { KIND_BITS, Own } from "../../../../compiler/targets/fast/layout";
import { copyWords, setWord, word } from "../words";
import { fail, mostBuilt, overflow, own, stackEnd } from "./host";

export function countOf(id: i32): i32 {
  return word(id) >> KIND_BITS;
}

export function partOf(id: i32, index: i32): i32 {
  return word(id + 1 + index);
}

export function top(): i32 {
  return word(own + Own.top);
}

export function popTo(base: i32): void {
  setWord(own + Own.top, base);
}

/** Pushes `count` uninitialised words, and gives their offset. */
export function reserve(count: i32): i32 {
  const base = top();
  if (count > stackEnd - base) overflow();
  popTo(base + count);
  return base;
}

export function push(id: i32): void {
  setWord(reserve(1), id);
}

/** Pushes the parts of a value, from its part `from` up to its part `to`. */
export function pushParts(id: i32, from: i32, to: i32): void {
  copyWords(id + 1 + from, reserve(to - from), to - from);
}

export function pushFrom(id: i32, from: i32): void {
  pushParts(id, from, countOf(id));
}

export function pushAll(id: i32): void {
  pushFrom(id, 0);
}

export function requireBuildable(size: f64): void {
  if (size > mostBuilt) fail();
}
