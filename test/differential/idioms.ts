/** Random uses of enums, `undefined`, dictionaries, bags, recursive types and generators of values. */
import { RISKY } from "./imperative.js";
import { withEffects } from "./effects.js";
import type { Forms, Place } from "./expressions.js";
import { arrayType, bagType, BOOL, dictionaryType, INT, LEVEL, LOOSE } from "./types.js";
import {
  mapType,
  optionType,
  quoted,
  setType,
  SHADE,
  STRING,
  TERM,
  tupleType,
  type Type,
} from "./types.js";
import { fromMixed, MIXED_DECLARATIONS } from "./mixed.js";

export const DECLARATIONS = [
  ...MIXED_DECLARATIONS,
  "enum Level { Low, Middle = 3, High }",
  'enum Shade { Light = "light", Dark = "a" }',
  "interface Loose { readonly count?: number; readonly flag: boolean | undefined; readonly items?: readonly number[] }",
  'type Term = { readonly is: "leaf"; readonly n: number } | { readonly is: "not"; readonly of: Term } | { readonly is: "all"; readonly parts: readonly Term[] };',
  'function weight(term: Term): number { return term.is === "leaf" ? term.n : term.is === "not" ? -weight(term.of) : weights(term.parts); }',
  "function weights(terms: readonly Term[]): number { let all = 0; for (const term of terms) all += weight(term); return all; }",
  'function* leaves(term: Term): Generator<number> { if (term.is === "leaf") yield term.n; else if (term.is === "not") yield* leaves(term.of); else for (const part of term.parts) yield* leaves(part); }',
  "function* twice<T>(items: readonly T[], limit = 2): Generator<T> { for (const [n, item] of items.entries()) { if (n >= limit) return; yield item; yield item; } }",
  "function digest(ns: readonly number[]): number { return ns.reduce((all, n) => (all * 3 + n) % 1009, 1); }",
  "function* provided<T>(due: boolean, items: Generator<T>): Generator<T> { if (due) yield* items; }",
  "function folded(items: Iterable<number>): number { let all = 0; for (const n of items) all = (all * 2 + n) % 97; return all; }",
  "function scaled(n: number, by?: number): number { return by === undefined ? n : n * by % 97; }",
];

const KEYS = ["a", "b c", "é", "", "in"];

const keyOf = (place: Place, key: Type) =>
  key === INT ? place.small() : quoted(place.random.pick(KEYS));

export function idiomaticLiteral(place: Place, type: Type): string {
  const { random } = place;
  const few = (make: () => string) => random.times(0, place.depth < -2 ? 1 : 3, make).join(", ");
  if (type.kind === "bag") return `bagOf<${type.of.text}>(${few(() => place.value(type.of))})`;
  if (type.kind === "dictionary") {
    const keys = (type.key === INT ? ["0", "1", "3"] : KEYS.map(quoted)).filter(() =>
      random.chance(35),
    );
    return `({ ${keys.map((key) => `${key}: ${place.value(type.of)}`).join(", ")} })`;
  }
  if (type === LEVEL) return `Level.${random.pick(["Low", "Middle", "High"])}`;
  if (type === SHADE) return `Shade.${random.pick(["Light", "Dark"])}`;
  if (type === LOOSE) {
    const maybe = (part: Type) => (random.chance(30) ? "undefined" : place.value(part));
    const optional = [`count: ${maybe(INT)}`, `items: ${maybe(arrayType(INT))}`];
    return `({ ${[`flag: ${maybe(BOOL)}`, ...optional.filter(() => random.chance(60))].join(", ")} })`;
  }
  if (place.depth < -2 || random.chance(35)) return `({ is: "leaf", n: ${place.value(INT)} })`;
  return random.chance(50)
    ? `({ is: "not", of: ${place.value(TERM)} })`
    : `({ is: "all", parts: [${few(() => place.value(TERM))}] })`;
}

function booleans(place: Place): Forms {
  const { random } = place;
  const of = place.element("array");
  const key = random.pick([INT, STRING]);
  const tested = random.pick([INT, STRING, optionType(INT), optionType(BOOL), optionType(TERM)]);
  return [
    () => `(!${place.typed(tested)})`,
    () => `Boolean(${place.typed(tested)})`,
    () => `(!${place.typed(arrayType(of))}.length)`,
    () => `(!${place.typed(arrayType(INT))}.find(${place.lambda([INT], BOOL)}))`,
    () => `(${place.typed(LEVEL)} ${random.pick(["<", "===", ">="])} ${place.typed(LEVEL)})`,
    () => `(${place.typed(SHADE)} === Shade.Dark)`,
    () => `(${place.typed(LOOSE)}.${random.pick(["count", "flag"])} === undefined)`,
    () => `(typeof ${place.typed(LOOSE)}.count === "number")`,
    () => `(${keyOf(place, key)} in ${place.typed(dictionaryType(key, of))})`,
    () => `${place.typed(bagType(of))}.has(${place.value(of)})`,
    () =>
      `${place.typed(bagType(of))}.${random.pick(["some", "every"])}(${place.lambda([of], BOOL)})`,
    () =>
      `Object.values(${place.typed(dictionaryType(key, INT))}).some(${place.lambda([INT], BOOL)})`,
    () => `isPrefix<${of.text}>(${place.value(arrayType(of))}, ${place.value(arrayType(of))})`,
    () => `([...twice(${place.typed(arrayType(of))})].length > 0)`,
  ];
}

function integers(place: Place): Forms {
  const { random } = place;
  const of = place.element("set");
  const key = random.pick([INT, STRING]);
  const int = () => place.value(INT);
  return [
    () => withEffects(place),
    () => withEffects(place),
    () => fromMixed(place),
    () => fromMixed(place),
    () => `Number(${place.typed(BOOL)})`,
    () => `(${place.typed(INT)} ${random.pick(["||", "&&"])} ${int()})`,
    () => `(${place.typed(optionType(INT))} || ${int()})`,
    () => `(0 + ${place.typed(LEVEL)})`,
    () =>
      `(${place.typed(LOOSE)}.${random.pick(["count", "items?.length", "items?.[1]"])} ?? ${int()})`,
    () => `scaled(${int()}${random.pick(["", ", undefined", `, ${place.typed(LOOSE)}.count`])})`,
    () => `(({ count = ${random.int(0, 5)} }: Loose): number => count)(${place.value(LOOSE)})`,
    () =>
      `((items: readonly number[]): number => { const [, later] = items; return later ? later : -1; })(${place.value(arrayType(INT))})`,
    () => `Object.keys(${place.typed(dictionaryType(key, of))}).length`,
    () => `Object.values(${place.typed(dictionaryType(key, INT))}).reduce((a, b) => a + b, 0)`,
    () =>
      `Math.max(0, ...Object.entries(${place.typed(dictionaryType(INT, INT))}).map(([a, b]) => Number(a) + b))`,
    () => `${place.typed(bagType(of))}.${random.pick(["size", `copies(${place.value(of)})`])}`,
    () => `${place.typed(bagType(of))}.sum(${place.lambda([of], INT)})`,
    () => `${place.typed(bagType(of))}.count(${place.lambda([of], BOOL)})`,
    () => `weight(${place.value(TERM)})`,
    () =>
      `folded(provided(${place.typed(BOOL)}, ${random.chance(50) ? `leaves(${place.value(TERM)})` : `twice(${place.typed(arrayType(INT))})`}))`,
    () =>
      `${place.typed(setType(INT))}.with(${int()}).${random.pick(["minBy", "maxBy"])}((n) => -n)`,
    () => `permutations(range(1, ${place.small()})).count(${place.lambda([arrayType(INT)], BOOL)})`,
    () => `prefixes(${place.typed(arrayType(INT))}).sum(${place.lambda([arrayType(INT)], INT)})`,
    () => `transitiveClosure(${place.typed(setType(tupleType(INT, INT)))}).size`,
    () => `new Set(${place.typed(arrayType(INT))}).size`,
    () =>
      `[...${place.typed(mapType(INT, INT))}.entries()].sort((a, b) => ${random.pick(["", "b[1] - a[1] || "])}a[0] - b[0]).reduce((all, [a, b]) => (all * 2 + a - b) % 97, 0)`,
    () =>
      `${RISKY} (Object.entries(${place.typed(dictionaryType(STRING, INT))}).reduce<Record<string, number>>((all, [a, b]) => ${random.pick(["({ ...all, [a]: b + 1 })", "{ all[a] = b + 1; return all; }"])}, {})["a"] ?? ${int()})`,
  ];
}

function collections(place: Place, type: Type): Forms {
  const { random } = place;
  const own = () => place.typed(type);
  switch (type.kind) {
    case "array":
      return [
        () => `new Array<${type.of.text}>(Math.abs${place.small()}).fill(${place.value(type.of)})`,
        () =>
          `[...twice<${type.of.text}>(${place.value(type)}${random.pick(["", `, ${place.small()}`])})]`,
        () => {
          const least = place.at(-3, []).literal(type.of);
          const key = (x: string) =>
            type.of === INT ? `${x} % 3` : `Number(equal<${type.of.text}>(${x}, ${least}))`;
          return `${own()}.toSorted((a, b) => ${random.pick([`${key("a")} - ${key("b")}`, `${key("b")} - ${key("a")}`])})`;
        },
        ...(type.of === INT ? [() => `[...leaves(${place.value(TERM)})]`] : []),
      ];
    case "set":
      return [
        () => `${place.typed(bagType(type.of))}.distinct()`,
        () =>
          `setFrom<${type.of.text}>(Object.values(${place.typed(dictionaryType(STRING, type.of))}))`,
        ...(type.of === INT
          ? [() => `reachableFrom(${own()}, (n) => setOf((n * 2 + ${place.small()}) % 5))`]
          : []),
      ];
    case "bag":
      return [
        () => `${own()}.${random.pick(["with", "without"])}(${place.value(type.of)})`,
        () => `${own()}.union(${place.typed(random.pick([type, setType(type.of)]))})`,
        () => `${own()}.filter(${place.lambda([type.of], BOOL)})`,
        () => `bagFrom<${type.of.text}>(${place.value(arrayType(type.of))})`,
      ];
    case "dictionary":
      return [
        () => `({ ...${own()}, [${keyOf(place, type.key)}]: ${place.value(type.of)} })`,
        () => `({ ...${own()}, ...${own()} })`,
        () =>
          `Object.fromEntries(Object.entries(${own()}).filter(([, v]) => through(v, ${place.lambda([type.of], BOOL)})))`,
      ];
    default:
      return type === LOOSE ? [() => `({ ...${own()}, count: ${place.typed(LOOSE)}.count })`] : [];
  }
}

export function idiomsOf(place: Place, type: Type): Forms {
  const key = place.random.pick([INT, STRING]);
  const forAnyType = [
    () =>
      `(${place.typed(dictionaryType(key, type))}[${keyOf(place, key)}] ?? ${place.value(type)})`,
    () =>
      `(${place.typed(place.random.pick([INT, optionType(INT)]))} ? ${place.value(type)} : ${place.value(type)})`,
  ];
  if (type.kind !== "option")
    forAnyType.push(
      () => `(${place.typed(arrayType(type))}[${place.small()}] ?? ${place.value(type)})`,
    );
  const own = type === BOOL ? booleans : type === INT ? integers : collections;
  return [...forAnyType, ...own(place, type)];
}
