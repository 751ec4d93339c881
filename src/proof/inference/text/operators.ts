/** The TypeScript text of each operation and binder of the IR that needs no context. */
import type { Binder, Op } from "../../../compiler/ir/expr.js";

export const method =
  (name: string) =>
  (a: string, ...rest: string[]): string =>
    `${a}.${name}(${rest.join(", ")})`;
export const infix =
  (sign: string) =>
  (...args: string[]): string =>
    `(${args.join(` ${sign} `)})`;
export const applied =
  (name: string) =>
  (...args: string[]): string =>
    `${name}(${args.join(", ")})`;
const same = (a: string): string => a;

/** The operations whose text `Printer` makes itself, since it depends on their context. */
type Contextual =
  | "not"
  | "and"
  | "or"
  | "eq"
  | "ne"
  | "isNull"
  | "unwrap"
  | "tagOf"
  | "at"
  | "convertInteger"
  | "joinText";

/** The printer of each other operation; null for one that lemmas do not use. */
export const OPS: Record<Exclude<Op, Contextual>, ((...args: string[]) => string) | null> = {
  lt: infix("<"),
  le: infix("<="),
  gt: infix(">"),
  ge: infix(">="),
  orElse: infix("??"),
  add: infix("+"),
  sub: infix("-"),
  mul: infix("*"),
  rem: infix("%"),
  pow: infix("**"),
  bigAnd: infix("&"),
  bigOr: infix("|"),
  bigXor: infix("^"),
  bitNot: (a) => `(~${a})`,
  bitAnd: infix("&"),
  bitOr: infix("|"),
  bitXor: infix("^"),
  toInt32: (a) => `(${a} | 0)`,
  shiftLeft: infix("<<"),
  shiftRight: infix(">>"),
  shiftRightUnsigned: infix(">>>"),
  imul: applied("Math.imul"),
  abs: applied("Math.abs"),
  least: applied("Math.min"),
  greatest: applied("Math.max"),
  some: same,
  convert: same,
  range: applied("range"),
  elements: applied("setFrom"),
  insert: method("with"),
  remove: method("without"),
  union: method("union"),
  intersection: method("intersection"),
  difference: method("difference"),
  has: method("has"),
  isSubset: method("isSubsetOf"),
  isEmpty: method("isEmpty"),
  subsets: method("subsets"),
  product: method("product"),
  sorted: method("sorted"),
  min: method("min"),
  max: method("max"),
  only: method("only"),
  concat: method("concat"),
  keys: method("keys"),
  values: method("valueSet"),
  get: method("get"),
  put: method("with"),
  delete: method("without"),
  allMaps: null,
  replace: null,
  append: null,
  reverse: null,
  take: null,
  drop: null,
  neg: (a) => `(-${a})`,
  floorDiv: (a, b) => `Math.floor(${a} / ${b})`,
  truncDiv: (a, b) => `Math.trunc(${a} / ${b})`,
  size: (set) => `${set}.size`,
  length: (array) => `${array}.length`,
  upTo: (length) => `Array.from({ length: ${length} }, (_, i) => i)`,
  decimal: applied("String"),
  textLess: infix("<"),
  sortedTexts: (set) => `[...${set}].sort()`,
  startsWith: method("startsWith"),
  endsWith: method("endsWith"),
  codeUnits: null,
  fromCodeUnits: null,
};

export const BINDERS: Record<Binder, string> = {
  all: "every",
  any: "some",
  filter: "filter",
  map: "map",
  flatMap: "flatMap",
  toMap: "toMap",
  sum: "sum",
};
