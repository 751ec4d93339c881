/** Random numbers that are made with bit operators, or by way of bigints. */
import type { Place } from "./expressions.js";
import { INT } from "./types.js";

const EDGES = ["31", "32", "(-1)", "0x7fffffff", "(1 << 31)", "0x55aa55aa", "(-123456789)"];

/** The operands may fill 32 bits. The result is small, so that TLC does not overflow later. */
export function bitwise(place: Place): string {
  const { random } = place;
  const operand = () => (random.chance(40) ? random.pick(EDGES) : place.typed(INT));
  const sign = () => random.pick(["&", "|", "^", "<<", ">>", ">>>"]);
  const word = random.pick([
    () => `(${operand()} ${sign()} ${operand()})`,
    () => `(${operand()} ${sign()} ${operand()} ${sign()} ${operand()})`,
    () => `(${random.pick(["~", "~~"])}${operand()})`,
    () => `Math.imul(${operand()}, ${operand()})`,
    () => `(${operand()} ${random.pick(["+", "-"])} ${operand()})`,
    () => `(${place.typed(INT)} / ${place.small()})`,
    () =>
      `((x: number, y: number): number => { x ${sign()}= y | 1; return x; })(${operand()}, ${operand()})`,
  ])();
  return `(${word} ${random.pick(["& 0xff", ">> 24", ">>> 25", ">> 12 & 0xfff"])})`;
}

export function byBigints(place: Place): string {
  const { random } = place;
  const big = () =>
    random.chance(30) ? `(${random.int(-9, 9)}n)` : `BigInt(${place.typed(INT)} % 100)`;
  return `Number(${random.pick([
    () => `${big()} ${random.pick(["+", "-", "*", "/", "%", "&", "|", "^"])} ${big()}`,
    () => `${big()} ${random.pick(["<<", ">>", "**"])} BigInt(${place.small()})`,
    () => `${random.pick(["-", "~"])}${big()}`,
    () => `${big()} ${random.pick(["<", "<=", ">", ">="])} ${place.typed(INT)}`,
    () => `setOf<bigint>(${big()}, ${big()}).has(${big()})`,
    () => `${big()} || ${big()}`,
  ])()})`;
}
