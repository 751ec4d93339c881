/** Compiles `a / b` where no fraction is left: rounded, compared with an integer, or exact. */
import { ts } from "ts-morph";
import { int, integerOf, op, share } from "../../ir/build.js";
import type { Expr, Op } from "../../ir/expr.js";
import { BOOL, INT, isBigint } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { bare, isBinary } from "../source/syntax.js";
import { compileInteger } from "./expressions.js";
import { negate } from "./operators.js";

export type Rounding = "floor" | "ceil" | "trunc" | "round";
type Order = "lt" | "le" | "gt" | "ge";

const MIRRORED: Readonly<Record<Order, Order>> = { lt: "gt", le: "ge", gt: "lt", ge: "le" };
const ORDERS: Readonly<Record<string, Order>> = { "<": "lt", "<=": "le", ">": "gt", ">=": "ge" };

/** `node`, if it divides numbers. A quotient of bigints is an integer already. */
function quotientAt(node: ts.Expression, scope: Scope): ts.BinaryExpression | null {
  const inner = bare(node);
  const isFraction = isBinary(inner, "/") && scope.typeOf(inner).flags & ts.TypeFlags.NumberLike;
  return isFraction ? inner : null;
}

const operandsOf = ({ left, right }: ts.BinaryExpression, scope: Scope): Expr[] =>
  [left, right].map((side) => compileInteger(side, scope));

const times = (factor: number, value: Expr): Expr => op("mul", INT, int(factor), value);

function divided(rounding: Rounding, a: Expr, b: Expr): Expr {
  if (rounding === "ceil") return negate(op("floorDiv", INT, negate(a), b));
  if (rounding !== "round") return op(rounding === "floor" ? "floorDiv" : "truncDiv", INT, a, b);
  // Halves go up, so this is the floor of a / b + 1 / 2.
  return share(b, "divisor", (by) =>
    op("floorDiv", INT, op("add", INT, times(2, a), by), times(2, by)),
  );
}

/** `Math.floor(node)` and the like. */
export function rounded(rounding: Rounding, node: ts.Expression, scope: Scope): Expr {
  const quotient = quotientAt(node, scope);
  if (!quotient) return compileInteger(node, scope);
  const [a, b] = operandsOf(quotient, scope);
  return divided(rounding, a, b);
}

/** `votes > n / 2` and the like. Null unless `node` orders an integer and a quotient. */
export function comparedQuotient(node: ts.BinaryExpression, scope: Scope): Expr | null {
  const written = ORDERS[node.operatorToken.getText()];
  const [left, right] = [quotientAt(node.left, scope), quotientAt(node.right, scope)];
  const quotient = right ?? left;
  if (!written || !quotient) return null;
  const order = right ? written : MIRRORED[written];
  const integer = compileInteger(right ? node.left : node.right, scope);
  const [a, b] = operandsOf(quotient, scope);
  const divisor = integerOf(b) ?? 0;
  if (divisor > 0) return op(order, BOOL, times(divisor, integer), a);
  return op(
    order,
    BOOL,
    integer,
    divided(order === "lt" || order === "ge" ? "ceil" : "floor", a, b),
  );
}

const FOLDED: Partial<Record<Op, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  neg: (a) => -a,
  floorDiv: (a, b) => Math.floor(a / b),
  pow: (a, b) => a ** b,
};

/** The value of arithmetic on literals and constants. NaN for anything else. */
function constantValue(expr: Expr, scope: Scope): number {
  if (expr.kind === "call" && expr.args.length === 0) {
    const body = scope.compilation.definitions.expandable(expr.callee)?.body;
    return body ? constantValue(body, scope) : NaN;
  }
  if (expr.kind !== "op") return integerOf(expr) ?? NaN;
  const [a, b = 0] = expr.args.map((arg) => constantValue(arg, scope));
  const value = FOLDED[expr.op]?.(a, b);
  return Number.isSafeInteger(value) && !Number.isNaN(a + b) ? (value as number) : NaN;
}

/** `TIMEOUT / 2` and the like. Null unless these are constant numbers that leave no remainder. */
export function exactQuotient(a: Expr, b: Expr, scope: Scope): Expr | null {
  if (isBigint(a.type)) return null;
  const remainder = constantValue(a, scope) % constantValue(b, scope);
  return remainder === 0 ? divided("floor", a, b) : null;
}
