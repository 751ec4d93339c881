/** The builders of operations on strings. They fold literals. */
import { bool, integerOf, isOp, literal, op } from "./build.js";
import type { Expr } from "./expr.js";
import type { FunctionDef } from "./model.js";
import { BOOL, INT, seqType, STRING } from "./types.js";

export const text = (value: string): Expr => literal(value, STRING);

/** The value of a string literal, or null for any other expression. */
export function textIn(expr: Expr): string | null {
  return expr.kind === "literal" && typeof expr.value === "string" ? expr.value : null;
}

export function joinText(a: Expr, b: Expr): Expr {
  const [left, right] = [textIn(a), textIn(b)];
  if (left === "") return b;
  if (right === "") return a;
  if (left !== null && right !== null) return text(left + right);
  if (right !== null && isOp(a, "joinText") && textIn(a.args[1]) !== null)
    return joinText(a.args[0], joinText(a.args[1], b));
  return op("joinText", STRING, a, b);
}

export function decimal(n: Expr): Expr {
  const known = integerOf(n);
  return known !== null && Number.isSafeInteger(known)
    ? text(String(known))
    : op("decimal", STRING, n);
}

const TESTS = {
  textLess: (a: string, b: string) => a < b,
  startsWith: (a: string, b: string) => a.startsWith(b),
  endsWith: (a: string, b: string) => a.endsWith(b),
};

export function textTest(name: keyof typeof TESTS, a: Expr, b: Expr): Expr {
  const [left, right] = [textIn(a), textIn(b)];
  return left !== null && right !== null ? bool(TESTS[name](left, right)) : op(name, BOOL, a, b);
}

export const codeUnits = (string: Expr): Expr => op("codeUnits", seqType(INT), string);
export const fromCodeUnits = (units: Expr): Expr => op("fromCodeUnits", STRING, units);

export const mapsText = ({ parameters, returns }: FunctionDef): boolean =>
  parameters.length === 1 && parameters[0].type.kind === "string" && returns.kind === "string";
