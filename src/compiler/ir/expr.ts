/**
 * Pure expressions. Typing is exact: there is no subtyping, and each widening or narrowing of the
 * source is an explicit `some`, `unwrap` or `convert`.
 *
 * Where an operation is called partial, the model throws when it is run, TLC must stop with an
 * error or never need the value, and Isabelle must leave the value unspecified.
 */
import type { Span } from "../../support/source.js";
import type { Type } from "./types.js";

/** One object for each binding, so `===` compares them. Names may repeat and shadow. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
}

/** Each operation's type and precondition are in operations.ts. */
export type Op = ShortCircuitOp | StrictOp;

/** `and` and `or` take two or more, and stop early. `orElse(o, e)` needs e only if o is null. */
export type ShortCircuitOp = "and" | "or" | "orElse";

/** These evaluate all of their arguments. */
export type StrictOp =
  | "not"
  /* By contents, on two values of any one type. */
  | "eq"
  | "ne"
  /* Integers. `least` and `greatest` take two. */
  | "lt"
  | "le"
  | "gt"
  | "ge"
  | "neg"
  | "add"
  | "sub"
  | "mul"
  | "abs"
  | "least"
  | "greatest"
  /* Partial at a divisor of 0; either side may be negative. `rem` has the dividend's sign. */
  | "floorDiv"
  | "truncDiv"
  | "rem"
  /* Partial at a negative exponent; 0 to the 0 is 1. */
  | "pow"
  /* The same integer, as a bigint instead of a number or the reverse. */
  | "convertInteger"
  /* `&`, `|` and `^` on bigints: two's complement of unbounded width. */
  | "bigAnd"
  | "bigOr"
  | "bigXor"
  /* JavaScript's operators on numbers, which read the low 32 bits. `toInt32(a)` is `a | 0`. */
  | "bitNot"
  | "bitAnd"
  | "bitOr"
  | "bitXor"
  | "toInt32"
  | "shiftLeft"
  | "shiftRight"
  | "shiftRightUnsigned"
  | "imul"
  /* Options. `unwrap` is partial on null. */
  | "some"
  | "unwrap"
  | "isNull"
  /* The same text at another enum or string type; partial if that enum lacks it. */
  | "convert"
  /* A union value's discriminant, as a string or at an enum that has every tag. */
  | "tagOf"
  /* Sets. The set comes first: `has(set, x)`, `insert(set, x)`, `remove(set, x)`. */
  | "range"
  | "size"
  | "isEmpty"
  | "has"
  | "insert"
  | "remove"
  | "union"
  | "intersection"
  | "difference"
  | "isSubset"
  | "subsets"
  | "product"
  /* A set of integers in ascending order, as a sequence. */
  | "sorted"
  /* Partial on an empty set of integers; `only` is partial unless the set has one element. */
  | "min"
  | "max"
  | "only"
  /* Maps. `get(map, k)` is partial; `put(map, k, v)` adds or replaces; `delete(map, k)`. */
  | "keys"
  | "values"
  | "get"
  | "put"
  | "delete"
  /* `allMaps(keys, values)`: every map from all of one set into the other. */
  | "allMaps"
  /* Sequences, counted from 0. `at(seq, i)` and `replace(seq, i, x)` are partial outside it. */
  | "length"
  | "at"
  | "replace"
  | "append"
  | "concat"
  | "reverse"
  /* The set of a sequence's elements. */
  | "elements"
  /* `take(seq, k)` and `drop(seq, k)` are total: k is first clamped to 0..length. */
  | "take"
  | "drop"
  /* `upTo(k)`: the sequence 0, …, k − 1, empty if k ≤ 0. */
  | "upTo"
  | TextOp;

/** A string is a sequence of UTF-16 code units. All of these are total. */
export type TextOp =
  | "joinText"
  /* `String(n)` of an integer. */
  | "decimal"
  /* `a < b`, by code unit. */
  | "textLess"
  /* A set of strings in ascending order, as a sequence. */
  | "sortedTexts"
  /* `startsWith(s, prefix)`, `endsWith(s, suffix)`. */
  | "startsWith"
  | "endsWith"
  | "codeUnits"
  /* Each integer is taken modulo 65536, as by `String.fromCharCode`. */
  | "fromCodeUnits";

/** The comparison that is true just where another is false. */
export const OPPOSITES: Partial<Record<Op, Op>> = {
  eq: "ne",
  ne: "eq",
  lt: "ge",
  ge: "lt",
  gt: "le",
  le: "gt",
};

/**
 * Ways to run a variable over a domain. All take a set. `all`, `any`, `filter`, `map` and
 * `flatMap` also take a sequence; they then go from left to right, `all` and `any` stop early,
 * and the others give a sequence (the body of such a `flatMap` is a sequence too).
 */
export type Binder = "all" | "any" | "filter" | "map" | "flatMap" | "toMap" | "sum";

export interface FieldValue {
  readonly name: string;
  readonly value: Expr;
}

/**
 * The values that a cast lets through. Each kind but `any`, `values` and `oneOf` rules out null.
 * src/compiler/analysis/casts.ts turns this into a condition.
 */
export type Allowed =
  | { readonly kind: "any" }
  | { readonly kind: "notNull" }
  | { readonly kind: "values"; readonly values: readonly (boolean | number | string | null)[] }
  | { readonly kind: "oneOf"; readonly options: readonly Allowed[] }
  /** Of a set, sequence or tuple. */
  | { readonly kind: "elements"; readonly of: Allowed }
  /** Of a tuple or sequence, by position. It says nothing of the length. */
  | { readonly kind: "items"; readonly items: readonly Allowed[] }
  | { readonly kind: "entries"; readonly key: Allowed; readonly value: Allowed }
  /** Of a record or union. A field that is not listed may hold anything. */
  | { readonly kind: "fields"; readonly fields: readonly (readonly [string, Allowed])[] };

type Node =
  /** A string has a string or enum type, and null an option type. */
  | { readonly kind: "literal"; readonly value: boolean | number | string | null }
  | { readonly kind: "variable"; readonly variable: Variable }
  /** One of the model's parameters. The parameters as a whole are never a value. */
  | { readonly kind: "parameter"; readonly name: string }
  /** A function of the model by its name; a constant is a function with no arguments. */
  | { readonly kind: "call"; readonly callee: string; readonly args: readonly Expr[] }
  | { readonly kind: "op"; readonly op: Op; readonly args: readonly Expr[] }
  /** A set, sequence or tuple, by its type. The empty map is this with no items. */
  | { readonly kind: "collection"; readonly items: readonly Expr[] }
  /** Every field, in the type's order. */
  | { readonly kind: "record"; readonly fields: readonly FieldValue[] }
  /** A record (never a union) with one or more of its fields replaced. */
  | { readonly kind: "update"; readonly base: Expr; readonly fields: readonly FieldValue[] }
  /** Every field of the variant, in its order. */
  | { readonly kind: "variant"; readonly tag: string; readonly fields: readonly FieldValue[] }
  | { readonly kind: "isVariant"; readonly base: Expr; readonly tag: string }
  /** Of a record; or of a union, and then partial unless its variant has this field and type. */
  | { readonly kind: "field"; readonly base: Expr; readonly name: string }
  /** Of a tuple, counted from 0. */
  | { readonly kind: "item"; readonly base: Expr; readonly index: number }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly then: Expr;
      readonly else: Expr;
      /** `else` is true, and the node prints as an implication. Only the simplifier sets this. */
      readonly isImplication?: true;
    }
  | { readonly kind: "let"; readonly variable: Variable; readonly value: Expr; readonly body: Expr }
  | {
      readonly kind: "bind";
      readonly binder: Binder;
      readonly variable: Variable;
      readonly domain: Expr;
      readonly body: Expr;
    }
  /** Over a sequence, from the left; `body` gives the next value of `accumulator`. */
  | {
      readonly kind: "fold";
      readonly accumulator: Variable;
      readonly variable: Variable;
      readonly domain: Expr;
      readonly initial: Expr;
      readonly body: Expr;
    }
  /** `value`, at its own type; partial unless it is allowed. `message` names the place. */
  | {
      readonly kind: "cast";
      readonly value: Expr;
      readonly allowed: Allowed;
      readonly message: string;
    }
  /** A `throw`, or a place that the types say is never reached. Partial everywhere. */
  | { readonly kind: "fail"; readonly message: string };

export type Expr = Node & { readonly type: Type; readonly span?: Span };

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

/** A `forAll`. Its domain reads only the parameters and the variables of enclosing `forAll`s. */
export interface Quantifier {
  readonly variable: Variable;
  readonly domain: Expr;
}
