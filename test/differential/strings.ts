/** Random expressions that build, compare, measure and sort strings. */
import { MAY_STOP } from "./throws.js";
import type { Forms, Place } from "./expressions.js";
import { arrayType, BOOL, INT, optionType, quoted, setType, STRING, type Type } from "./types.js";

/** Pieces of each target's escapes, the halves of a surrogate pair, and what sorts near them. */
// prettier-ignore
const PIECES = [
  "", "a", "ab", "aa", ":", "{", "U", "+", "{U", "{U+", "U+0041}", "}", "E9}", "%", "%41", "41", '"', "'", "\\",
  "é", "😀", "\ud83d", "\ude00", "\uffff", "\u{10ffff}", "\0", "~", "9", "10", "-1",
];

const STRINGS = arrayType(STRING);

const piece = (place: Place): string =>
  place.random.chance(50)
    ? `(${quoted(place.random.pick(PIECES))} as string)`
    : place.typed(STRING);

const string = (place: Place): string =>
  `(${place.random.times(1, 3, () => piece(place)).join(" + ")})`;
const strings = (place: Place): string =>
  `[${place.random.times(1, 3, () => string(place)).join(", ")}, ...${place.typed(STRINGS)}]`;
const position = (place: Place): string => (place.random.chance(40) ? `, ${place.small()}` : "");

/** A value of a type that a template can write. */
function part(place: Place): string {
  const enums = place.types.declared.filter(({ kind }) => kind === "enum");
  const type = place.random.pick([INT, INT, BOOL, STRING, ...enums]);
  return place.typed(place.random.chance(20) ? optionType(type) : type);
}

export function builtStrings(place: Place): Forms {
  const { random } = place;
  const [s, n] = [() => string(place), () => place.small()];
  const literal = (): string => quoted(random.pick(PIECES)).slice(1, -1);
  const template = (): string =>
    `\`${literal()}${random.times(1, 3, () => `\${${part(place)}}${literal()}`).join("")}\``;
  return [
    template,
    template,
    s,
    () => (random.chance(50) ? `(${s()} + ${part(place)})` : `(${part(place)} + ${s()})`),
    () => `String(${part(place)})`,
    () => `(${place.typed(random.pick([INT, BOOL]))}).toString()`,
    () => `((): string => { let all = ${s()}; all += ${part(place)}; return all; })()`,
    () => `${s()}.${random.pick(["slice", "substring"])}(${n()}${position(place)})`,
    () =>
      random.pick([
        `${s()}.charAt(${n()})`,
        `(${s()}.at(${n()}) ?? "?")`,
        `(${s()}[${n()}] ?? "?")`,
      ]),
    () =>
      `${s()}.${random.pick(["padStart", "padEnd"])}(${n()} + 3${random.chance(70) ? `, ${s()}` : ""})`,
    () => random.pick([`${s()}.repeat(${n()} + 1)`, `${s()}.concat(${s()})`, `${s()}[${n()}]`]),
    () => `${s()}.${random.pick(["replace", "replaceAll"])}("${literal() || "a"}", "${literal()}")`,
    () => `String.fromCharCode(${place.typed(INT)} % 9 * 7001, 97 + ${n()})`,
    () => {
      const items = random.pick([strings(place), place.typed(arrayType(optionType(INT)))]);
      return `${items}.join(${random.chance(70) ? s() : ""})`;
    },
  ];
}

export function stringTests(place: Place): Forms {
  const { random } = place;
  const s = (): string => string(place);
  const search = (): string => random.pick(["startsWith", "endsWith", "includes"]);
  return [
    () => `(${s()} ${random.pick(["<", "<=", ">", ">="])} ${s()})`,
    () => `${s()}.${search()}(${piece(place)}${position(place)})`,
    () => place.named(STRING, BOOL, (x) => `(${s()} + ${x} + ${s()}).${search()}(${x})`),
  ];
}

export function stringMeasures(place: Place): Forms {
  const { random } = place;
  const s = (): string => string(place);
  return [
    () =>
      `${random.pick(["Number", "parseInt"])}(("n" + ${place.typed(INT)} % 100 + "07").slice(1))`,
    () => `${s()}.${random.chance(60) ? "length" : `charCodeAt(Math.abs(${place.small()}))`}`,
    () => `${s()}.trim().length`,
    () => `${MAY_STOP} ${s()}.${random.pick(["toUpperCase", "toLowerCase"])}().indexOf("a")`,
    () => `${MAY_STOP} ${s()}.localeCompare(${s()})`,
    () => `${s()}.${random.pick(["indexOf", "lastIndexOf"])}(${piece(place)}${position(place)})`,
  ];
}

/** A comparison of `a` and `b` by the strings that `key` makes of them. */
function comparison(place: Place, key: (x: string) => string): string {
  const [a, b] = (place.random.chance(50) ? ["a", "b"] : ["b", "a"]).map(key);
  return place.random.pick([
    `(${a} < ${b} ? -1 : ${a} > ${b} ? 1 : 0)`,
    `(${a} === ${b} ? 0 : ${a} >= ${b} ? 2 : -3)`,
    `(Number(${a} > ${b}) - Number(${a} < ${b}))`,
    `-(${a} <= ${b} ? (${a} !== ${b} ? -1 : 0) : 1)`,
  ]);
}

/** Arrays of `of` that are sorted by strings, or cut from one. */
export function sortedByText(place: Place, of: Type): Forms {
  const { random } = place;
  if (of === INT)
    return [
      () => `[10, 9, -1, ...${place.typed(arrayType(INT))}].sort()`,
      () => `[...${place.typed(setType(INT))}.with(10)].sort()`,
    ];
  if (of.kind === "enum") return [() => `${place.typed(arrayType(of))}.toSorted()`];
  if (of !== STRING) return [];
  const itself = (): string => comparison(place, (x) => x);
  const byStart = (): string => comparison(place, (x) => `${x}.slice(0, 1)`);
  const order = (): string =>
    random.pick([itself(), byStart(), `a.length - b.length || ${byStart()}`, "a < b ? -1 : 1"]);
  return [
    () => `${strings(place)}.${random.pick(["sort", "toSorted"])}()`,
    () => `${strings(place)}.toSorted((a, b) => ${order()})`,
    () =>
      `[...${place.typed(setType(STRING))}].sort(${random.chance(50) ? `(a, b) => ${itself()}` : ""})`,
    () => `[...${string(place)}]`,
    () => `${string(place)}.split(${piece(place)})`,
  ];
}
