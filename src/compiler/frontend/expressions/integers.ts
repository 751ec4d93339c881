/** The integer operators whose meaning depends on whether they take numbers or bigints. */
import { ts } from "ts-morph";
import { ARITHMETIC } from "../../interpreter/operations.js";
import { ifThen, int, integerOf, isLiteral, literal, op, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BIGINT, BOOL, INT, isBigint } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { bare, isBinary } from "../source/syntax.js";
import type { Scope } from "../scope/scope.js";
import { asInteger, compileExpr, compileInteger } from "./expressions.js";

const Kind = ts.SyntaxKind;

type BitOp = keyof typeof ARITHMETIC;

export const BIT_OPERATORS: Partial<Record<ts.SyntaxKind, BitOp>> = {
  [Kind.AmpersandToken]: "bitAnd",
  [Kind.BarToken]: "bitOr",
  [Kind.CaretToken]: "bitXor",
  [Kind.LessThanLessThanToken]: "shiftLeft",
  [Kind.GreaterThanGreaterThanToken]: "shiftRight",
  [Kind.GreaterThanGreaterThanGreaterThanToken]: "shiftRightUnsigned",
};

const bigint = (value: number): Expr => literal(value, BIGINT);

export function bigintLiteral(node: ts.BigIntLiteral): Expr {
  const value = Number(node.text.slice(0, -1));
  if (Number.isSafeInteger(value)) return bigint(value);
  return refuse(
    node,
    "integer-range",
    `${node.getText()} is beyond 2^53`,
    "Use a smaller one, or a parameter: a theorem holds for any value of that.",
  );
}

/** An operation that reads the low 32 bits. */
export function on32Bits(name: BitOp, ...operands: Expr[]): Expr {
  const known = operands.map(integerOf);
  const calculate: (a: number, b: number) => number = ARITHMETIC[name];
  if (known.every((value) => value !== null)) return int(calculate(known[0], known[1]));
  if (name === "bitOr" && isLiteral(operands[1], 0)) return op("toInt32", INT, operands[0]);
  return op(name, INT, ...operands);
}

/** Compiles the operand of a bit operator. That drops a fraction, so it may be a quotient. */
export function compileTruncated(node: ts.Expression, scope: Scope): Expr {
  const quotient = bare(node);
  if (!isBinary(quotient, "/")) return compileExpr(node, scope);
  const [a, b] = [quotient.left, quotient.right].map((side) => compileInteger(side, scope));
  return op("truncDiv", a.type, a, b);
}

/** `a << count` on bigints, or `a >> count`. A negative count shifts the other way. */
function shifted(a: Expr, count: Expr, isLeft: boolean): Expr {
  const by = (value: Expr, places: Expr, isUp: boolean): Expr => {
    const weight = 2 ** (integerOf(places) ?? Infinity);
    const factor = Number.isSafeInteger(weight)
      ? bigint(weight)
      : op("pow", BIGINT, bigint(2), places);
    if (isUp && isLiteral(value, 1)) return factor;
    return op(isUp ? "mul" : "floorDiv", BIGINT, value, factor);
  };
  const known = integerOf(count);
  if (known !== null) return by(a, bigint(Math.abs(known)), isLeft === known >= 0);
  return share(a, "value", (value) =>
    share(count, "places", (places) =>
      ifThen(
        op("ge", BOOL, places, bigint(0)),
        by(value, places, isLeft),
        by(value, op("neg", BIGINT, places), !isLeft),
      ),
    ),
  );
}

const UNBOUNDED = { bitAnd: "bigAnd", bitOr: "bigOr", bitXor: "bigXor" } as const;

export function bitOperation(name: BitOp, a: Expr, b: Expr): Expr {
  if (!isBigint(a.type) && !isBigint(b.type)) return on32Bits(name, a, b);
  if (name === "bitAnd" || name === "bitOr" || name === "bitXor")
    return op(UNBOUNDED[name], BIGINT, a, b);
  return shifted(a, b, name === "shiftLeft");
}

/** `~operand`. */
export function complement(node: ts.Expression, scope: Scope): Expr {
  const operand = asInteger(compileTruncated(node, scope), node);
  if (isBigint(operand.type)) return op("sub", BIGINT, bigint(-1), operand);
  const isDouble = operand.kind === "op" && operand.op === "bitNot";
  return isDouble ? op("toInt32", INT, operand.args[0]) : on32Bits("bitNot", operand);
}

/** `a / b`, which is an integer only on bigints. */
export function quotientOf(a: Expr, b: Expr, at: ts.Node): Expr {
  if (isBigint(a.type) || isBigint(b.type))
    return op("truncDiv", BIGINT, asInteger(a, at), asInteger(b, at));
  if (ts.isBinaryExpression(at) && at.operatorToken.kind === Kind.SlashEqualsToken)
    refuse(at.operatorToken, "fraction", "/= can give a fraction", "Write x = Math.floor(x / y).");
  return refuse(
    ts.isBinaryExpression(at) ? at.operatorToken : at,
    "fraction",
    "/ can give a fraction",
    "Round the division itself, with Math.floor, trunc, ceil or round: Math.floor(a / b) + 1, or Math.floor((a * c) / b).",
  );
}

/** `BigInt(value)` or `Number(value)`, of an integer. */
export function convertedInteger(value: Expr, toBigint: boolean): Expr {
  if (isBigint(value.type) === toBigint) return value;
  const [known, type] = [integerOf(value), toBigint ? BIGINT : INT];
  return known === null ? op("convertInteger", type, value) : literal(known, type);
}
