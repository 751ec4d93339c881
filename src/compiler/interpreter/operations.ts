/** What each operation of the IR gives on canonical values of the runtime. */
import { allMaps, type MapOf, range, setFrom, type SetOf } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import type { ExprOf, Op, StrictOp } from "../ir/expr.js";
import type { UnionType } from "../ir/types.js";

/** Thrown where the model throws. It is one shared object, since stack traces are slow. */
export const UNDEFINED = new Error("a partial operation has no value");
/** Thrown when a value is defined, but too large for the interpreter. */
export const TOO_LARGE = new Error("a value is too large to work out");

export function undefinedHere(): never {
  throw UNDEFINED;
}

type Binary<T> = (a: number, b: number) => T;

/** The arithmetic operations. A result of NaN stands for a throw. */
export const ARITHMETIC = {
  neg: (a) => -a,
  abs: (a) => Math.abs(a),
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  least: Math.min,
  greatest: Math.max,
  floorDiv: (a, b) => (b === 0 ? NaN : Math.floor(a / b)),
  truncDiv: (a, b) => (b === 0 ? NaN : Math.trunc(a / b)),
  rem: (a, b) => a % b,
  pow: (a, b) => (b < 0 ? NaN : a ** b),
  convertInteger: (a) => a,
  bigAnd: (a, b) => Number(BigInt(a) & BigInt(b)),
  bigOr: (a, b) => Number(BigInt(a) | BigInt(b)),
  bigXor: (a, b) => Number(BigInt(a) ^ BigInt(b)),
  bitNot: (a) => ~a,
  bitAnd: (a, b) => a & b,
  bitOr: (a, b) => a | b,
  bitXor: (a, b) => a ^ b,
  toInt32: (a) => a | 0,
  shiftLeft: (a, b) => a << b,
  shiftRight: (a, b) => a >> b,
  shiftRightUnsigned: (a, b) => a >>> b,
  imul: Math.imul,
} satisfies Partial<Record<Op, Binary<number>>>;

export const ORDERS = {
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
} satisfies Partial<Record<Op, Binary<boolean>>>;

export const isArithmetic = (op: Op): op is keyof typeof ARITHMETIC => op in ARITHMETIC;
export const isOrder = (op: Op): op is keyof typeof ORDERS => op in ORDERS;

export function exact(result: number): number {
  if (Number.isSafeInteger(result)) return result + 0;
  throw Number.isNaN(result) ? UNDEFINED : TOO_LARGE;
}

type Members = SetOf<unknown>;
type Table = MapOf<unknown, unknown>;
type Items = readonly unknown[];
type Operation = (a: never, b: never, c: never) => unknown;

const isIndex = (items: Items, i: number): boolean => i >= 0 && i < items.length;

/** Operations that build no value, so memoising gains nothing. They take one or two arguments. */
const READERS = {
  ...ORDERS,
  not: (a: boolean) => !a,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  some: (a) => a,
  unwrap: (a: unknown) => a ?? undefinedHere(),
  isNull: (a) => a === null,
  size: (set: Members) => set.size,
  isEmpty: (set: Members) => set.size === 0,
  has: (set: Members, element) => set.has(element),
  isSubset: (a: Members, b: Members) => a.isSubsetOf(b),
  min: (set: SetOf<number>) => (set.isEmpty() ? undefinedHere() : set.min()),
  max: (set: SetOf<number>) => (set.isEmpty() ? undefinedHere() : set.max()),
  only: (set: Members) => (set.size === 1 ? set.only() : undefinedHere()),
  keys: (map: Table) => map.keys(),
  get: (map: Table, key) => (map.has(key) ? map.get(key) : undefinedHere()),
  length: (items: Items) => items.length,
  at: (items: Items, i: number) => (isIndex(items, i) ? items[i] : undefinedHere()),
  textLess: (a: string, b: string) => a < b,
  startsWith: (text: string, prefix: string) => text.startsWith(prefix),
  endsWith: (text: string, suffix: string) => text.endsWith(suffix),
} satisfies Partial<Record<Op, (a: never, b: never) => unknown>>;

type BuildingOp = Exclude<
  StrictOp,
  keyof typeof READERS | keyof typeof ARITHMETIC | "convert" | "tagOf"
>;

/** The operations that build a value. They are memoised. */
const BUILDERS: Record<BuildingOp, Operation> = {
  range,
  insert: (set: Members, element) => set.with(element),
  remove: (set: Members, element) => set.without(element),
  union: (a: Members, b: Members) => a.union(b),
  intersection: (a: Members, b: Members) => a.intersection(b),
  difference: (a: Members, b: Members) => a.difference(b),
  subsets: (set: Members) => set.subsets(),
  product: (a: Members, b: Members) => a.product(b),
  sorted: (set: SetOf<number>) => set.sorted(),
  values: (map: Table) => map.valueSet(),
  put: (map: Table, key, value) => map.with(key, value),
  delete: (map: Table, key) => map.without(key),
  allMaps,
  replace: (items: Items, i: number, item) =>
    isIndex(items, i) ? items.with(i, item) : undefinedHere(),
  append: (items: Items, item) => [...items, item],
  concat: (a: Items, b: Items) => [...a, ...b],
  reverse: (items: Items) => items.toReversed(),
  elements: (items: Items) => setFrom(items),
  take: (items: Items, count: number) => items.slice(0, Math.max(0, count)),
  drop: (items: Items, count: number) => items.slice(Math.max(0, count)),
  upTo: (length: number) => Array.from({ length }, (_, i) => i),
  joinText: (a: string, b: string) => a + b,
  decimal: (n: number) => String(n),
  sortedTexts: (set: SetOf<string>) => [...set].sort(),
  codeUnits: (text: string) => Array.from({ length: text.length }, (_, i) => text.charCodeAt(i)),
  fromCodeUnits: (units: readonly number[]) => units.map((u) => String.fromCharCode(u)).join(""),
};

/** The size of each result that can be far larger than the arguments. */
const SIZES: Partial<Record<Op, (a: never, b: never) => number>> = {
  range: (first: number, last: number) => last - first + 1,
  upTo: (length: number) => length,
  subsets: (set: Members) => 2 ** set.size,
  product: (a: Members, b: Members) => a.size * b.size,
  allMaps: (keys: Members, values: Members) => values.size ** keys.size,
};

export const builds = (op: Op): op is BuildingOp => op in BUILDERS;

/** The operation as a function that returns a canonical value or throws `UNDEFINED`/`TOO_LARGE`. */
export function operationOf(op: StrictOp, { args, type }: ExprOf<"op">, most: number): Operation {
  if (op === "convert")
    return (text: string) =>
      type.kind !== "enum" || type.members.includes(text) ? text : undefinedHere();
  if (op === "tagOf") {
    const { discriminant } = args[0].type as UnionType;
    return (value: Record<string, string>) => value[discriminant];
  }
  if (isArithmetic(op)) {
    const calculate: Binary<number> = ARITHMETIC[op];
    return (a: number, b: number) => exact(calculate(a, b));
  }
  if (!builds(op)) return READERS[op];
  return (a, b, c) => {
    if ((SIZES[op]?.(a, b) ?? 0) > most) throw TOO_LARGE;
    return canonical(BUILDERS[op](a, b, c));
  };
}
