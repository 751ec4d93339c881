/** Sign analysis: finds non-negative indices, which need no test for counting from the end. */
import { int, integerOf, op } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";

const naturals = new WeakSet<Variable>();

export function isNatural(expr: Expr): boolean {
  if (expr.kind === "cast") return isNatural(expr.value);
  if (expr.kind === "variable") return naturals.has(expr.variable);
  if (expr.kind !== "op") return (integerOf(expr) ?? -1) >= 0;
  if (["length", "size", "abs"].includes(expr.op)) return true;
  if (expr.op === "greatest") return expr.args.some(isNatural);
  if (expr.op === "rem") return isNatural(expr.args[0]);
  return ["add", "mul", "least", "floorDiv"].includes(expr.op) && expr.args.every(isNatural);
}

export const noteNatural = (variable: Variable): void => void naturals.add(variable);

export function noteValue(variable: Variable, value: Expr): void {
  if (isNatural(value)) naturals.add(variable);
}

export function noteDomain(variable: Variable, domain: Expr): void {
  if (domain.kind === "cast") return noteDomain(variable, domain.value);
  const natural =
    domain.kind === "collection"
      ? domain.items.every(isNatural)
      : domain.kind === "op" &&
        (domain.op === "upTo" || (domain.op === "range" && isNatural(domain.args[0])));
  if (natural) naturals.add(variable);
}

export const atLeastZero = (n: Expr): Expr => (isNatural(n) ? n : op("greatest", INT, n, int(0)));
