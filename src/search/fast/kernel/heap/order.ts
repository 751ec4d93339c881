/** Compares and sorts heap values as the runtime does, so both engines iterate over a set alike. */
import {
  ATOM,
  KIND_MASK,
  LARGE,
  RECORD,
  TEXT,
  TRUE,
} from "../../../../compiler/targets/fast/layout";
import { SymbolInfo } from "../../offsets";
import { copyWords, setWord, word } from "../words";
import { symbols } from "./host";
import { valueOf } from "./integers";
import { countOf, popTo, reserve } from "./stack";

const INSERTION_SORTED = 12;

function kindOf(id: i32): i32 {
  return id & 1 ? ATOM : word(id) & KIND_MASK;
}

function rankOf(kind: i32): i32 {
  return kind === TEXT ? 2 * ATOM + 1 : 2 * kind;
}

function symbolInfo(id: i32, part: SymbolInfo): i32 {
  return word(symbols + countOf(id) * SymbolInfo.words + part);
}

function isInteger(id: i32): bool {
  return (id & 1) === 1 || word(id) === LARGE;
}

/** Null and the Booleans come before the integers, and strings after them. */
function compareAtoms(a: i32, b: i32): i32 {
  if (isInteger(a)) return (isInteger(b) ? valueOf(a) < valueOf(b) : b > TRUE) ? -1 : 1;
  if (isInteger(b)) return a > TRUE ? 1 : -1;
  return symbolInfo(a, SymbolInfo.literalRank) - symbolInfo(b, SymbolInfo.literalRank);
}

/** Lexicographic comparison: the first parts that differ decide. */
export function compare(a: i32, b: i32): i32 {
  if (a === b) return 0;
  while ((a & b & 1) === 0) {
    const kind = kindOf(a);
    if (kind !== kindOf(b)) return rankOf(kind) - rankOf(kindOf(b));
    if (kind === ATOM) return compareAtoms(a, b);
    if (kind === RECORD && word(a) !== word(b))
      return symbolInfo(a, SymbolInfo.shapeRank) - symbolInfo(b, SymbolInfo.shapeRank);
    const shared =
      kind === RECORD ? symbolInfo(a, SymbolInfo.shapeSize) : min(countOf(a), countOf(b));
    let i = 1;
    while (i <= shared && word(a + i) === word(b + i)) i++;
    if (i > shared) return countOf(a) - countOf(b);
    a = word(a + i);
    b = word(b + i);
  }
  return a < b ? -1 : 1;
}

function insertionSort(from: i32, to: i32): void {
  for (let i = from + 1; i < to; i++) {
    const id = word(i);
    let place = i;
    for (; place > from && compare(word(place - 1), id) > 0; place--)
      setWord(place, word(place - 1));
    setWord(place, id);
  }
}

/** Merge sort of some ids on the stack. */
export function sort(from: i32, to: i32): void {
  if (to - from <= INSERTION_SORTED) return insertionSort(from, to);
  const half = (to - from) >> 1;
  sort(from, from + half);
  sort(from + half, to);
  const spare = reserve(half);
  copyWords(from, spare, half);
  for (let left = spare, right = from + half, at = from; left < spare + half; at++)
    if (right === to || compare(word(left), word(right)) <= 0) setWord(at, word(left++));
    else setWord(at, word(right++));
  popTo(spare);
}
