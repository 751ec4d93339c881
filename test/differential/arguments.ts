/** Random calls that give a library function, or take in a callback, the arguments that are seldom used. */
import type { Forms, Place } from "./expressions.js";
import { RISKY } from "./imperative.js";
import { arrayType, BOOL, INT, mapType, setType, type Type } from "./types.js";

const INTS = arrayType(INT);

/** Each gives an array of integers. */
function calls(place: Place): Forms {
  const { random } = place;
  const xs = (): string => `[1, 2, 1, ...${place.typed(INTS)}]`;
  const [int, at] = [() => place.value(INT), () => place.small()];
  const maybe = (): string => (random.chance(25) ? "undefined" : at());
  const some = (most: number, make: () => string): string => random.times(0, most, make).join(", ");
  const number = (): string =>
    random.pick([
      "(x, i, all) => x + i * all.length",
      "(x, i, all) => all[all.length - 1 - i] - x",
      "(x, i = 7, all = []) => x + i + all.length",
      "(...all) => all[0] + all[1] + all.length",
      "function (x, i, all) { return all.indexOf(x) + i; }",
      "(x, i, { length }) => length - i",
      "scaled",
      "triangle",
      "Math.abs",
      "() => 1",
    ]);
  const test = (): string =>
    random.pick([
      "(x, i, all) => all.indexOf(x) === i",
      "(x, i, all) => all.lastIndexOf(x) > i",
      "(x, i, all) => i > 0 && all[i - 1] > x",
      "(x, i) => x < i",
      "(x, i = 9) => x < i",
      "Boolean",
    ]);
  const changed = (change: string): string =>
    `((): number[] => { const own = ${xs()}; const gave = own.${change}; return [...own, ...[gave].flat()]; })()`;
  const visited = (of: string, step: string): string =>
    `((): number[] => { let all = 0; ${of}.forEach(${step}); return [all]; })()`;
  const map = (): string => place.typed(mapType(INT, INT));
  return [
    () => `[Number(${xs()}.includes(${random.int(1, 2)}, ${maybe()}))]`,
    () => `[${xs()}.${random.pick(["indexOf", "lastIndexOf"])}(${random.int(1, 2)}, ${maybe()})]`,
    () => `${xs()}.${random.pick(["map", "flatMap"])}(${number()})`,
    () => `${xs()}.map(${number()}, ${int()})`,
    () => `${xs()}.filter(${test()})`,
    () => `${xs()}.filter(${test()}).map(${number()})`,
    () => `[Number(${xs()}.${random.pick(["some", "every"])}(${test()}))]`,
    () => `[${xs()}.${random.pick(["findIndex", "findLastIndex"])}(${test()})]`,
    () => `[${xs()}.${random.pick(["find", "findLast"])}(${test()}) ?? -9]`,
    () =>
      `[${xs()}.${random.pick(["reduce", "reduceRight"])}(${random.pick(["(a, x, i, all) => (2 * a + x * i + all.length) % 97", "(a, x, i) => a - x * i", "scaled"])}${random.pick(["", `, ${int()}`])})]`,
    () => `Array.from(${xs()}, ${random.pick(["(x, i) => x * i", "scaled", "(x, i = 5) => i"])})`,
    () => `Array.of<number>(${some(2, at)})`,
    () => `Array<number>(${at()}, ${at()})`,
    () => `${xs()}.fill(${int()}, ${some(2, maybe)})`,
    () => `Array<number>(3).fill(0).fill(${int()}, ${some(2, maybe)})`,
    () => `${xs()}.slice(${maybe()}, ${maybe()})`,
    () => `${xs()}.concat(${some(3, () => (random.chance(50) ? int() : xs()))})`,
    () => `${xs()}.toSpliced(${at()}, ${some(4, at)})`,
    () => `${xs()}.toSpliced(${at()}, undefined)`,
    () => `${xs()}.copyWithin(${at()}, ${at()})`,
    () => `${xs()}.map((x) => x * 7).toSorted(${random.pick(["", "undefined"])})`,
    () => `[[${xs()}], [${xs()}]].flat(${random.pick(["", "0", "1", "2"])}).map((x, i) => i)`,
    () => changed(`splice(${at()}, ${some(3, at)})`),
    () => changed(`${random.pick(["push", "unshift"])}(${some(3, int)})`),
    () => changed(`fill(${int()}, ${some(2, at)})`),
    () => `[Math.${random.pick(["min", "max"])}(${int()}, ${some(3, int)})]`,
    () => `[scaled(...([${int()}, ${at()}] as const))]`,
    () => visited(xs(), "(x, i, own) => { all += x * i + own.length; }"),
    () => visited(`new Set(${xs()})`, "(x, again, own) => { all += x * again + own.size; }"),
    () =>
      visited(`new Map([[1, ${int()}], [2, 3]])`, "(x, k, own) => { all += x * k + own.size; }"),
    () => visited(map(), "(x, k) => { all += x * k; }"),
    () =>
      `[${map()}.${random.pick(["sum(scaled)", "count((x, k) => x < k)", "sum((x, k = 9) => k)"])}]`,
    () => `${map()}.mapValues(scaled).valueSet().sorted()`,
    () =>
      `${place.typed(setType(INT))}.map(${random.pick(["scaled", "(x, by = 2) => x * 2"])}).sorted()`,
    () =>
      `[[...${place.typed(setType(INT))}].map((x, i, all) => x * all.length).reduce((a, b) => a + b, 0)]`,
  ];
}

/** A value of `type` that depends on such a call. */
export function withAllArguments(place: Place, type: Type): string {
  const call = `${RISKY} ${place.random.pick(calls(place))()}`;
  if (type.text === INTS.text) return call;
  const digest = `${call}.reduce((a, b) => (3 * a + b) % 97, 1)`;
  if (type === INT) return digest;
  const isEven = `(${digest} % 2 === 0)`;
  return type === BOOL ? isEven : `(${isEven} ? ${place.value(type)} : ${place.value(type)})`;
}
