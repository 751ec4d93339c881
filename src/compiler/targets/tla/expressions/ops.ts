/** The IR's built-in operations in TLA+. */
import { integerOf, isOp, literal, operandsOf, plus } from "../../../ir/build.js";
import { same } from "../../../ir/compare.js";
import { type Expr, type ExprOf, type Op, OPPOSITES } from "../../../ir/expr.js";
import { INT, STRING } from "../../../ir/types.js";
import type { TlaContext } from "../context.js";
import type { HelperName } from "../helpers.js";
import { isListed } from "../known-keys.js";
import { applicable } from "../locatable.js";
import type { TlaTerm } from "../syntax.js";
import {
  atom,
  bound,
  except,
  functionOf,
  infix,
  integer,
  interval,
  junction,
  LEVEL,
  not,
  prefix,
  relation,
  select,
  set,
  setInfix,
  subscript,
} from "../syntax.js";
import { printInteger, TLC_MAX_INT } from "../values.js";
import { printExpr } from "./expr.js";
import { textIn } from "../../../ir/text.js";

const RELATIONS = {
  eq: "=",
  ne: "#",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
  isSubset: "\\subseteq",
};
const SET_SIGNS = { union: "\\cup", intersection: "\\cap", difference: "\\", product: "\\X" };
const BY_HELPER = {
  abs: "Abs",
  least: "Lesser",
  greatest: "Greater",
  bigAnd: "BigAnd",
  bigOr: "BigOr",
  bigXor: "BigXor",
  orElse: "OrElse",
  sorted: "Sorted",
  min: "Min",
  max: "Max",
  only: "Only",
  values: "Range",
  elements: "Range",
  delete: "Delete",
  reverse: "Reverse",
  take: "Take",
  drop: "Drop",
  allMaps: "AllMaps",
  textLess: "TextLess",
  sortedTexts: "SortedTexts",
  startsWith: "StartsWith",
  endsWith: "EndsWith",
  codeUnits: "CodeUnits",
  fromCodeUnits: "FromCodeUnits",
} satisfies Partial<Record<Op, HelperName>>;

/** The operations that read only the low 32 bits of their arguments. */
const ON_32_BITS = {
  bitNot: "BitNot",
  bitAnd: "BitAnd",
  bitOr: "BitOr",
  bitXor: "BitXor",
  toInt32: "ToInt32",
  shiftLeft: "ShiftLeft",
  shiftRight: "ShiftRight",
  shiftRightUnsigned: "ShiftRightUnsigned",
  imul: "Imul",
} satisfies Partial<Record<Op, HelperName>>;
/** The operations whose result may pass 32 bits, each with a helper that wraps around instead. */
const WRAPPING = {
  add: "Add32",
  sub: "Sub32",
  mul: "Imul",
  shiftRightUnsigned: "ShiftRightUnsigned32",
} satisfies Partial<Record<Op, HelperName>>;

const isKey = <T extends object>(table: T, key: PropertyKey): key is keyof T => key in table;

/** `expr + by`, folded into a constant that is already there: `xs[p - 1]` becomes `xs[p]`. */
export function shifted(expr: Expr, by: number): Expr {
  const constant = isOp(expr, "add") || isOp(expr, "sub") ? integerOf(expr.args[1]) : null;
  if (expr.kind !== "op" || constant === null) return plus(expr, by);
  return shifted(expr.args[0], by + (expr.op === "add" ? constant : -constant));
}

const isPositive = (expr: Expr): boolean => (integerOf(expr) ?? 0) > 0;

function isNatural(expr: Expr): boolean {
  if (expr.kind !== "op") return (integerOf(expr) ?? -1) >= 0;
  if (expr.op === "add" || expr.op === "mul") return expr.args.every(isNatural);
  return expr.op === "size" || expr.op === "length" || expr.op === "abs";
}

/** `1..count` as the domain of a sequence. TLC crashes on one that ends below 0. */
export function positions(count: Expr, context: TlaContext): TlaTerm {
  const last = printExpr(count, context);
  return interval(
    integer(1),
    isNatural(count) ? last : context.model.helper("Greater", last, integer(0)),
  );
}

/**
 * Plain `a..b` where it is safe: it cannot reach TLC's greatest integer (issue 1433 of TLC), and if
 * it is empty it starts at 1, as the domain of `<<>>` does (issue 1432).
 */
function printRange({ args: [a, b] }: ExprOf<"op">, context: TlaContext): TlaTerm {
  const [low, high] = [integerOf(a), integerOf(b)];
  const [from, to] = [printExpr(a, context), printExpr(b, context)];
  const isPlain =
    low !== null &&
    (high === null ? low === 1 || (low === 0 && isNatural(b)) : low <= high && high < TLC_MAX_INT);
  return isPlain ? interval(from, to) : context.model.helper("Interval", from, to);
}

const emptyLike = (collection: Expr): TlaTerm =>
  atom(collection.type.kind === "set" ? "{}" : "<<>>");

/** Prints the negation of `expr`, with a negated operator such as `#` where TLA+ has one. */
export function printNegation(expr: Expr, context: TlaContext): TlaTerm {
  const print = (part: Expr): TlaTerm => printExpr(part, context);
  if (expr.kind === "isVariant") {
    const tag = select(print(expr.base), `.${context.model.names.tag(expr.base.type)}`);
    return relation(tag, "#", print(literal(expr.tag, STRING)));
  }
  if (expr.kind !== "op") return not(print(expr));
  const [a, b] = expr.args;
  const opposite = OPPOSITES[expr.op];
  if (opposite) return print({ ...expr, op: opposite });
  if (expr.op === "isNull") return relation(print(a), "#", context.model.null());
  if (expr.op === "isEmpty") return relation(print(a), "#", emptyLike(a));
  if (expr.op === "has") return relation(print(b), "\\notin", print(a));
  return not(print(expr));
}

function printPut([map, key, value]: readonly Expr[], context: TlaContext): TlaTerm {
  const [f, k, v] = [map, key, value].map((part) => printExpr(part, context));
  const known = context.knownKeys.some((fact) => same(fact.map, map) && same(fact.key, key));
  if (known && isListed(map, context.model)) return except(f, [[subscript(k), v]]);
  context.model.modules.add("TLC");
  return setInfix(setInfix(k, ":>", v), "@@", f);
}

/** TLA+'s own operator where it agrees with the model's, and otherwise a helper. */
function printDivision(
  op: "floorDiv" | "truncDiv" | "rem",
  [a, b]: readonly Expr[],
  context: TlaContext,
): TlaTerm {
  const [left, right] = [printExpr(a, context), printExpr(b, context)];
  if (isPositive(b) && (op === "floorDiv" || isNatural(a)))
    return infix(left, op === "rem" ? "%" : "\\div", right, LEVEL.signed, LEVEL.atom);
  const helpers = { floorDiv: "FloorDiv", truncDiv: "TruncDiv", rem: "Rem" } as const;
  return context.model.helper(helpers[op], left, right);
}

/** Whether a literal or a number at the seam shows that no escape or surrogate pair spans it. */
function joinsAsSpelled(a: Expr, b: Expr): boolean {
  const isClosed = (part: Expr, side: 0 | 1, closed: RegExp): boolean =>
    isOp(part, "joinText")
      ? isClosed(part.args[side], side, closed)
      : isOp(part, "decimal") || closed.test(textIn(part) ?? "");
  return isClosed(a, 1, /[^{U\ud800-\udbff]$/) || isClosed(b, 0, /^[^U+\udc00-\udfff]/);
}

/** An integer with the low 32 bits of `expr`, so that TLC does not overflow in `(h * 31 + c) | 0`. */
function printLowBits(expr: Expr, context: TlaContext): TlaTerm {
  const known = integerOf(expr);
  if (known !== null) return printInteger(known | 0);
  if (expr.kind !== "op" || !isKey(WRAPPING, expr.op)) return printExpr(expr, context);
  return context.model.helper(
    WRAPPING[expr.op],
    ...expr.args.map((arg) => printLowBits(arg, context)),
  );
}

export function printOp(expr: ExprOf<"op">, context: TlaContext): TlaTerm {
  const { op, args } = expr;
  const { model } = context;
  const print = (part: Expr): TlaTerm => printExpr(part, context);
  const arg = (i: number): TlaTerm => print(args[i]);
  if (isKey(RELATIONS, op)) return relation(arg(0), RELATIONS[op], arg(1));
  if (isKey(SET_SIGNS, op)) return setInfix(arg(0), SET_SIGNS[op], arg(1));
  if (isKey(BY_HELPER, op)) return model.helper(BY_HELPER[op], ...args.map(print));
  if (isKey(ON_32_BITS, op))
    return model.helper(ON_32_BITS[op], ...args.map((part) => printLowBits(part, context)));
  switch (op) {
    case "not":
      return printNegation(args[0], context);
    case "and":
    case "or":
      return junction(op === "and" ? "/\\" : "\\/", operandsOf(op, expr).map(print));
    case "neg":
      return prefix("-", arg(0), LEVEL.signed);
    case "add":
    case "sub":
      return infix(arg(0), op === "add" ? "+" : "-", arg(1), LEVEL.sum);
    case "mul":
      return infix(arg(0), "*", arg(1), LEVEL.product);
    case "floorDiv":
    case "truncDiv":
    case "rem":
      return printDivision(op, args, context);
    case "pow":
      return args.some(isPositive)
        ? infix(arg(0), "^", arg(1), LEVEL.product)
        : model.helper("Pow", arg(0), arg(1));
    case "convertInteger":
    case "some":
    case "unwrap":
    case "convert":
      return arg(0);
    case "isNull":
      return relation(arg(0), "=", model.null());
    case "tagOf":
      return select(arg(0), `.${model.names.tag(args[0].type)}`);
    case "range":
      return printRange(expr, context);
    case "size":
      return model.standard("FiniteSets", "Cardinality", arg(0));
    case "isEmpty":
      return relation(arg(0), "=", emptyLike(args[0]));
    case "has":
      return relation(arg(1), "\\in", arg(0));
    case "insert":
    case "remove":
      return setInfix(arg(0), op === "insert" ? "\\cup" : "\\", set([arg(1)]));
    case "subsets":
      return prefix("SUBSET ", arg(0));
    case "keys":
      return prefix("DOMAIN ", arg(0));
    case "get":
      return select(applicable(arg(0), model), subscript(arg(1)));
    case "put":
      return printPut(args, context);
    case "length":
      return model.standard("Sequences", "Len", arg(0));
    case "at":
      return select(applicable(arg(0), model), subscript(print(shifted(args[1], 1))));
    case "replace":
      return model.helper("Replace", applicable(arg(0), model), print(shifted(args[1], 1)), arg(2));
    case "append":
      return model.standard("Sequences", "Append", arg(0), arg(1));
    case "concat":
      model.modules.add("Sequences");
      return setInfix(arg(0), "\\o", arg(1));
    case "joinText":
      if (!joinsAsSpelled(args[0], args[1])) return model.helper("JoinText", arg(0), arg(1));
      model.modules.add("Sequences");
      return setInfix(arg(0), "\\o", arg(1));
    case "decimal":
      return model.standard("TLC", "ToString", arg(0));
    case "upTo": {
      const [i] = context.bind({ name: "i", type: INT }, "j", "k");
      const previous = infix(atom(i), "-", integer(1), LEVEL.sum);
      return functionOf(bound(i, positions(args[0], context)), previous);
    }
  }
}
