/** The IR's operations on strings, in a heap that spells them out as code units. */
import { MOST_TEXT_UNITS } from "../../../../compiler/targets/fast/layout";
import { sameWords, setWord } from "../words";
import { array, text } from "./collections";
import { textTooLong } from "./host";
import { small, valueOf } from "./integers";
import { countOf, partOf, push, pushAll, reserve, top } from "./stack";

const MINUS = 0x2d;
const ZERO = 0x30;

export function joinText(a: i32, b: i32): i32 {
  if (countOf(a) + countOf(b) > MOST_TEXT_UNITS) textTooLong();
  const base = top();
  pushAll(a);
  pushAll(b);
  return text(base);
}

export function decimal(integer: i32): i32 {
  const base = top();
  const value = valueOf(integer);
  if (value < 0) push(small(MINUS));
  let digits = 1;
  for (let rest = abs(value); rest >= 10; rest /= 10) digits++;
  const first = reserve(digits);
  for (let rest = abs(value); digits > 0; rest /= 10)
    setWord(first + --digits, small(ZERO + ((rest % 10) as i32)));
  return text(base);
}

export function startsWith(whole: i32, prefix: i32): bool {
  return countOf(prefix) <= countOf(whole) && sameWords(whole + 1, prefix + 1, countOf(prefix));
}

export function endsWith(whole: i32, suffix: i32): bool {
  const start = countOf(whole) - countOf(suffix);
  return start >= 0 && sameWords(whole + 1 + start, suffix + 1, countOf(suffix));
}

export function codeUnits(whole: i32): i32 {
  const base = top();
  pushAll(whole);
  return array(base);
}

export function fromCodeUnits(units: i32): i32 {
  if (countOf(units) > MOST_TEXT_UNITS) textTooLong();
  const base = top();
  for (let i = 0; i < countOf(units); i++) push(small((valueOf(partOf(units, i)) as i32) & 0xffff));
  return text(base);
}
