/** What each operation asks of its arguments. The table is complete, so a new one needs an entry. */
import { bool, junction, op } from "../ir/build.js";
import type { Expr, ExprOf, Op } from "../ir/expr.js";
import { BOOL, INT, type Variant } from "../ir/types.js";
import { isAllowed } from "./casts.js";

const ZERO: Expr = { kind: "literal", value: 0, type: INT };
const ONE: Expr = { kind: "literal", value: 1, type: INT };

type Precondition = (expr: ExprOf<"op">) => Expr;

const total: Precondition = () => bool(true);

const divisor: Precondition = ({ args: [, by] }) =>
  by.kind === "literal" ? bool(by.value !== 0) : op("ne", BOOL, by, ZERO);

const exponent: Precondition = ({ args: [, power] }) =>
  power.kind === "literal" ? bool(Number(power.value) >= 0) : op("ge", BOOL, power, ZERO);

const notEmpty: Precondition = ({ args: [set] }) => op("not", BOOL, op("isEmpty", BOOL, set));

const inside: Precondition = ({ args: [items, index] }) =>
  junction("and", [op("le", BOOL, ZERO, index), op("lt", BOOL, index, op("length", INT, items))]);

function isMemberOf(text: Expr, members: readonly string[]): Expr {
  const { type } = text;
  if (type.kind === "enum" && type.members.every((one) => members.includes(one))) return bool(true);
  return isAllowed(text, { kind: "values", values: members });
}

/** That `base`, if it is of a union, is one of the variants that fit. */
export function isVariantThat(base: Expr, fits: (variant: Variant) => boolean): Expr {
  if (base.type.kind !== "union" || base.type.variants.every(fits)) return bool(true);
  const tags = base.type.variants.filter(fits).map(({ tag }) => tag);
  return junction(
    "or",
    tags.map((tag): Expr => ({ kind: "isVariant", base, tag, type: BOOL })),
  );
}

const PRECONDITIONS: Record<Op, Precondition> = {
  ...{ floorDiv: divisor, truncDiv: divisor, rem: divisor, pow: exponent },
  ...{ min: notEmpty, max: notEmpty, at: inside, replace: inside },
  unwrap: ({ args: [option] }) => op("not", BOOL, op("isNull", BOOL, option)),
  only: ({ args: [set] }) => op("eq", BOOL, op("size", INT, set), ONE),
  get: ({ args: [map, key] }) =>
    op("has", BOOL, op("keys", { kind: "set", of: key.type }, map), key),
  convert: ({ args: [text], type }) =>
    type.kind === "enum" ? isMemberOf(text, type.members) : bool(true),
  tagOf: ({ args: [base], type }) =>
    type.kind === "enum"
      ? isVariantThat(base, ({ tag }) => type.members.includes(tag))
      : bool(true),
  ...{ not: total, and: total, or: total, eq: total, ne: total },
  ...{ lt: total, le: total, gt: total, ge: total, least: total, greatest: total },
  ...{ neg: total, add: total, sub: total, mul: total, abs: total },
  ...{ some: total, isNull: total, orElse: total },
  ...{ range: total, size: total, isEmpty: total, has: total, insert: total, remove: total },
  ...{ union: total, intersection: total, difference: total, isSubset: total },
  ...{ subsets: total, product: total, sorted: total },
  ...{ keys: total, values: total, put: total, delete: total, allMaps: total },
  ...{ length: total, append: total, concat: total, reverse: total, elements: total },
  ...{ take: total, drop: total, upTo: total },
};

/** Where the operation has a value, once its arguments have. */
export const preconditionOf = (expr: ExprOf<"op">): Expr => PRECONDITIONS[expr.op](expr);
