/** The IR's operations on sequences. */
import { setWord } from "../words";
import { array, unsortedSet } from "./collections";
import { fail } from "./host";
import { real, small, valueOf } from "./integers";
import { countOf, partOf, push, pushAll, pushFrom, pushParts } from "./stack";
import { requireBuildable, top } from "./stack";

function indexIn(sequence: i32, index: i32): i32 {
  const place = valueOf(index);
  if (place < 0 || place >= countOf(sequence)) fail();
  return place as i32;
}

function clamped(sequence: i32, count: i32): i32 {
  return max<i64>(0, min<i64>(valueOf(count), countOf(sequence))) as i32;
}

export function itemAt(sequence: i32, index: i32): i32 {
  return partOf(sequence, indexIn(sequence, index));
}

export function replace(sequence: i32, index: i32, item: i32): i32 {
  const place = indexIn(sequence, index);
  const base = top();
  pushAll(sequence);
  setWord(base + place, item);
  return array(base);
}

export function append(sequence: i32, item: i32): i32 {
  const base = top();
  pushAll(sequence);
  push(item);
  return array(base);
}

export function concat(a: i32, b: i32): i32 {
  const base = top();
  pushAll(a);
  pushAll(b);
  return array(base);
}

export function reverse(sequence: i32): i32 {
  const base = top();
  for (let i = countOf(sequence) - 1; i >= 0; i--) push(partOf(sequence, i));
  return array(base);
}

export function elements(sequence: i32): i32 {
  const base = top();
  pushAll(sequence);
  return unsortedSet(base);
}

export function take(sequence: i32, count: i32): i32 {
  const base = top();
  pushParts(sequence, 0, clamped(sequence, count));
  return array(base);
}

export function drop(sequence: i32, count: i32): i32 {
  const base = top();
  pushFrom(sequence, clamped(sequence, count));
  return array(base);
}

export function upTo(count: i32): i32 {
  requireBuildable(real(count));
  const base = top();
  for (let i = 0; i < valueOf(count); i++) push(small(i));
  return array(base);
}
