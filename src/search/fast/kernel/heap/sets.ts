/** The IR's operations on sets. A set is a sorted array of distinct ids. */
import { FALSE, TRUE } from "../../../../compiler/targets/fast/layout";
import { array, sortedSet, subset, unsortedSet } from "./collections";
import { fail, power } from "./host";
import { integer, real, valueOf } from "./integers";
import { compare } from "./order";
import { countOf, partOf, push, pushAll, pushFrom, pushParts } from "./stack";
import { requireBuildable, top } from "./stack";

/** Up to this size a scan by id beats a binary search by contents. */
const SCANNED_SIZE = 48;

/** How many elements of `set` come before `element`. */
function rankIn(set: i32, element: i32): i32 {
  let low = 0;
  for (let high = countOf(set); low < high;) {
    const middle = (low + high) >> 1;
    if (compare(partOf(set, middle), element) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isAt(set: i32, place: i32, element: i32): bool {
  return (place as u32) < (countOf(set) as u32) && partOf(set, place) === element;
}

/** The index of `element` in `set`, or -1. */
export function placeIn(set: i32, element: i32): i32 {
  // Most maps are over a range of integers, where the index needs no search.
  const guess = (element - partOf(set, 0)) >> 1;
  if (isAt(set, guess, element)) return guess;
  const size = countOf(set);
  if (size > SCANNED_SIZE) {
    const rank = rankIn(set, element);
    return isAt(set, rank, element) ? rank : -1;
  }
  for (let place = 0; place < size; place++) if (partOf(set, place) === element) return place;
  return -1;
}

export function range(first: i32, last: i32): i32 {
  const base = top();
  requireBuildable(real(last) - real(first) + 1);
  for (let i = valueOf(first); i <= valueOf(last); i++) push(integer(i));
  return sortedSet(base);
}

export function insert(set: i32, element: i32): i32 {
  const place = rankIn(set, element);
  if (isAt(set, place, element)) return set;
  const base = top();
  pushParts(set, 0, place);
  push(element);
  pushFrom(set, place);
  return sortedSet(base);
}

export function remove(set: i32, element: i32): i32 {
  const place = placeIn(set, element);
  if (place < 0) return set;
  const base = top();
  pushParts(set, 0, place);
  pushFrom(set, place + 1);
  return sortedSet(base);
}

/** `insert(remove(set, old), element)`, without an id for the set in between. */
export function exchange(set: i32, old: i32, element: i32): i32 {
  const gone = placeIn(set, old);
  if (gone < 0 || old === element) return insert(set, element);
  const place = rankIn(set, element);
  if (isAt(set, place, element)) return remove(set, old);
  const base = top();
  for (let i = 0, size = countOf(set); i <= size; i++) {
    if (i === place) push(element);
    if (i !== gone && i < size) push(partOf(set, i));
  }
  return sortedSet(base);
}

export function union(a: i32, b: i32): i32 {
  const base = top();
  let i = 0;
  let j = 0;
  while (i < countOf(a) && j < countOf(b)) {
    const order = compare(partOf(a, i), partOf(b, j));
    push(order <= 0 ? partOf(a, i) : partOf(b, j));
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  pushFrom(a, i);
  pushFrom(b, j);
  return sortedSet(base);
}

function partWhere(a: i32, b: i32, isLacking: bool): i32 {
  const base = top();
  for (let i = 0, size = countOf(a); i < size; i++) {
    const lacks = placeIn(b, partOf(a, i)) < 0;
    if (lacks === isLacking) push(partOf(a, i));
  }
  return subset(base, a);
}

export function intersection(a: i32, b: i32): i32 {
  return partWhere(a, b, false);
}

export function difference(a: i32, b: i32): i32 {
  return partWhere(a, b, true);
}

export function isSubset(a: i32, b: i32): i32 {
  for (let i = 0, size = countOf(a); i < size; i++) if (placeIn(b, partOf(a, i)) < 0) return FALSE;
  return TRUE;
}

export function subsets(set: i32): i32 {
  const size = countOf(set);
  requireBuildable(power(2, size));
  const base = top();
  for (let chosen = 0; chosen < 1 << size; chosen++) {
    const inner = top();
    for (let i = 0; i < size; i++) if ((chosen >> i) & 1) push(partOf(set, i));
    push(sortedSet(inner));
  }
  return unsortedSet(base);
}

export function product(a: i32, b: i32): i32 {
  requireBuildable((countOf(a) as f64) * countOf(b));
  const base = top();
  for (let i = 0; i < countOf(a); i++)
    for (let j = 0; j < countOf(b); j++) {
      push(partOf(a, i));
      push(partOf(b, j));
      push(array(top() - 2));
    }
  return sortedSet(base);
}

export function sorted(set: i32): i32 {
  const base = top();
  pushAll(set);
  return array(base);
}

export function min(set: i32): i32 {
  if (countOf(set) === 0) fail();
  return partOf(set, 0);
}

export function max(set: i32): i32 {
  if (countOf(set) === 0) fail();
  return partOf(set, countOf(set) - 1);
}

export function only(set: i32): i32 {
  if (countOf(set) !== 1) fail();
  return partOf(set, 0);
}
