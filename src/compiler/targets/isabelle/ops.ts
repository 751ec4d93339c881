/** The HOL term for each operator of the IR, given the terms of its arguments. */
import { integerOf } from "../../ir/build.js";
import type { ExprOf, Op } from "../../ir/expr.js";
import { apply, at, atom, chain, enclosed, type Infix, infix, negative, not } from "./term.js";
import type { HolTerm } from "./term.js";
import { textConstant } from "./text-theory.js";

type Printer = (args: readonly HolTerm[], expr: ExprOf<"op">) => HolTerm;

const binary =
  (operator: Infix): Printer =>
  ([left, right]) =>
    infix(left, operator, right);
const named =
  (constant: string): Printer =>
  (args) =>
    apply(constant, ...args);

/** The second argument if it is an integer literal, or else -1. */
const literalOperand = ({ args }: ExprOf<"op">): number => integerOf(args[1]) ?? -1;

const signed32 = (term: HolTerm): HolTerm => apply("signed_take_bit", atom("31"), term);

/** The count of a shift, modulo 32, as a `nat`. */
function shiftCount(count: HolTerm, { args }: ExprOf<"op">): HolTerm {
  const known = integerOf(args[1]);
  return known === null ? apply("nat", infix(count, "mod", atom("32"))) : atom(String(known & 31));
}

const range = (first: HolTerm, last: HolTerm): HolTerm =>
  atom(["{", at(65, first), "..", at(65, last), "}"]);

const ofText = (name: string): Printer => named(textConstant(name));

/** `convert` and `tagOf` are missing, as they need the names of constructors. */
export const OPS: Record<Exclude<Op, "convert" | "tagOf">, Printer> = {
  not: ([term]) => not(term),
  and: (args) => chain("∧", args),
  or: (args) => chain("∨", args),
  eq: binary("="),
  ne: binary("≠"),
  lt: binary("<"),
  le: binary("≤"),
  gt: binary(">"),
  ge: binary("≥"),
  neg: ([term]) => negative(term),
  add: binary("+"),
  sub: binary("-"),
  mul: binary("*"),
  abs: named("abs"),
  least: named("min"),
  greatest: named("max"),
  // HOL's `div` and `^` are total, so they are used only with a literal in the valid range.
  floorDiv: ([a, b], expr) =>
    literalOperand(expr) > 0 ? infix(a, "div", b) : apply("floor_div", a, b),
  pow: ([a, b], expr) => (literalOperand(expr) >= 0 ? infix(a, "^", b) : apply("int_power", a, b)),
  truncDiv: named("trunc_div"),
  rem: named("remainder"),
  convertInteger: ([a]) => a,
  bigAnd: named("and"),
  bigOr: named("or"),
  bigXor: named("xor"),
  bitNot: ([a]) => signed32(apply("not", a)),
  bitAnd: (args) => signed32(apply("and", ...args)),
  bitOr: (args) => signed32(apply("or", ...args)),
  bitXor: (args) => signed32(apply("xor", ...args)),
  toInt32: ([a]) => signed32(a),
  shiftLeft: ([a, k], expr) => signed32(apply("push_bit", shiftCount(k, expr), a)),
  shiftRight: ([a, k], expr) => apply("drop_bit", shiftCount(k, expr), signed32(a)),
  shiftRightUnsigned: ([a, k], expr) =>
    apply("drop_bit", shiftCount(k, expr), apply("take_bit", atom("32"), a)),
  imul: ([a, b]) => signed32(infix(a, "*", b)),
  some: named("Some"),
  unwrap: named("the"),
  isNull: ([option]) => infix(option, "=", atom("None")),
  orElse: named("or_else"),
  range: ([first, last]) => range(first, last),
  size: ([set]) => apply("int", apply("card", set)),
  isEmpty: ([set]) => infix(set, "=", atom("{}")),
  has: ([set, element]) => infix(element, "∈", set),
  insert: ([set, element]) => apply("insert", element, set),
  remove: ([set, element]) => infix(set, "-", enclosed("{", [element], "}")),
  union: binary("∪"),
  intersection: binary("∩"),
  difference: binary("-"),
  isSubset: binary("⊆"),
  subsets: named("Pow"),
  product: binary("×"),
  sorted: named("sorted_list_of_set"),
  min: named("Min"),
  max: named("Max"),
  only: named("the_elem"),
  keys: named("keys"),
  values: named("table_values"),
  get: binary("$"),
  put: named("put"),
  delete: named("without_key"),
  allMaps: named("all_tables"),
  length: ([seq]) => apply("int", apply("length", seq)),
  at: named("seq_at"),
  replace: named("seq_replace"),
  append: ([seq, element]) => infix(seq, "@", enclosed("[", [element], "]")),
  concat: binary("@"),
  reverse: named("rev"),
  elements: named("set"),
  take: named("seq_take"),
  drop: named("seq_drop"),
  upTo: ([count]) => atom(["[0..", infix(count, "-", atom("1")).doc, "]"]),
  joinText: ofText("join"),
  decimal: ofText("decimal"),
  textLess: ofText("below"),
  sortedTexts: ofText("ascending"),
  startsWith: ofText("starts_with"),
  endsWith: ofText("ends_with"),
  codeUnits: ofText("units"),
  fromCodeUnits: ofText("from_units"),
};

/** The operators with a notation of their own for the negation. */
export const NEGATED_OPS: Partial<Record<Op, Printer>> = {
  eq: binary("≠"),
  isNull: ([option]) => infix(option, "≠", atom("None")),
  isEmpty: ([set]) => infix(set, "≠", atom("{}")),
  has: ([set, element]) => infix(element, "∉", set),
};
