/**
 * Builds an array, map, set or string from the values on the thread's stack from `base` on, which it pops,
 * and gives the id of the hash-consed result.
 */
import { ARRAY, KIND_BITS, MAP, SET, TEXT } from "../../../../compiler/targets/fast/layout";
import { setWord, word } from "../words";
import { intern } from "./arena";
import { sort } from "./order";
import { countOf, popTo, top } from "./stack";

function collection(kind: i32, base: i32): i32 {
  return intern(((top() - base) << KIND_BITS) | kind, base);
}

export function array(base: i32): i32 {
  return collection(ARRAY, base);
}

export function map(base: i32): i32 {
  return collection(MAP, base);
}

export function text(base: i32): i32 {
  return collection(TEXT, base);
}

/** The parts must be distinct and in order. */
export function sortedSet(base: i32): i32 {
  return collection(SET, base);
}

/** The parts must be some of the elements of `whole`, in order. */
export function subset(base: i32, whole: i32): i32 {
  if (top() - base < countOf(whole)) return sortedSet(base);
  popTo(base);
  return whole;
}

export function unsortedSet(base: i32): i32 {
  const end = top();
  sort(base, end);
  let kept = base;
  for (let i = base; i < end; i++)
    if (kept === base || word(i) !== word(kept - 1)) setWord(kept++, word(i));
  popTo(kept);
  return sortedSet(base);
}
