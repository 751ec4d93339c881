/** The IR's operations on maps. A map is the set of its keys, and then a value for each. */
import { map, sortedSet, unsortedSet } from "./collections";
import { fail, power } from "./host";
import { insert, placeIn, remove } from "./sets";
import { countOf, partOf, push, pushFrom, pushParts, requireBuildable, top } from "./stack";

export function emptyMap(): i32 {
  const base = top();
  push(sortedSet(base));
  return map(base);
}

export function get(from: i32, key: i32): i32 {
  const place = placeIn(partOf(from, 0), key);
  if (place < 0) fail();
  return partOf(from, 1 + place);
}

export function values(from: i32): i32 {
  const base = top();
  pushFrom(from, 1);
  return unsortedSet(base);
}

export function put(into: i32, key: i32, value: i32): i32 {
  const known = partOf(into, 0);
  const place = placeIn(known, key);
  if (place >= 0 && partOf(into, 1 + place) === value) return into;
  const keys = place < 0 ? insert(known, key) : known;
  const part = 1 + (place < 0 ? placeIn(keys, key) : place);
  const base = top();
  push(keys);
  pushParts(into, 1, part);
  push(value);
  pushFrom(into, keys === known ? part + 1 : part);
  return map(base);
}

export function deleteKey(from: i32, key: i32): i32 {
  const part = 1 + placeIn(partOf(from, 0), key);
  if (part === 0) return from;
  const base = top();
  push(remove(partOf(from, 0), key));
  pushParts(from, 1, part);
  pushFrom(from, part + 1);
  return map(base);
}

export function allMaps(keys: i32, images: i32): i32 {
  const choices = countOf(images);
  const total = power(choices, countOf(keys));
  requireBuildable(total);
  const base = top();
  for (let number = 0; number < (total as i32); number++) {
    const inner = top();
    push(keys);
    for (let i = 0, rest = number; i < countOf(keys); i++, rest /= choices)
      push(partOf(images, rest % choices));
    push(map(inner));
  }
  return unsortedSet(base);
}
