/**
 * Recovers the sort keys from a comparator's body, by abstract interpretation: the body is
 * evaluated knowing only how some keys of the two elements compare.
 */
import { isOp, use } from "../../ir/build.js";
import { same } from "../../ir/compare.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";
import { children } from "../../ir/walk.js";
import { isOrder, ORDERS } from "../../interpreter/operations.js";
import { replaced } from "../terms/commutativity/unfold.js";
import { reads } from "../terms/variables.js";

export interface Key {
  /** In terms of `element`. An integer, a string or an enum. */
  readonly value: Expr;
  readonly element: Variable;
  readonly falls: boolean;
  /** Whether the values are ordered as strings, even if they are integers. */
  readonly isText: boolean;
}

/** A node that compares or subtracts one key of the two elements. */
interface Comparison {
  readonly value: Expr;
  /** 1 if the first element is on the left, or else -1. */
  readonly side: number;
  /** Null for a test of equality, which is the same in either order. */
  readonly isText: boolean | null;
}

const COMPARING = ["sub", "eq", "ne", "lt", "le", "gt", "ge", "textLess"];

/** The operand of a conversion to a string. Both conversions are injective. */
const unconverted = (expr: Expr): Expr =>
  isOp(expr, "decimal") || (isOp(expr, "convert") && expr.type.kind === "string")
    ? expr.args[0]
    : expr;

function comparisonsIn(order: Expr, a: Variable, b: Variable): Map<Expr, Comparison> {
  const found = new Map<Expr, Comparison>();
  const visit = (node: Expr): void => {
    if (node.kind === "op" && COMPARING.includes(node.op)) {
      const side = reads(node.args[0]).has(b) ? -1 : 1;
      const [value, other] = (side < 0 ? node.args.toReversed() : node.args).map(unconverted);
      const isKey =
        reads(value).has(a) && !reads(value).has(b) && same(replaced(value, use(a), use(b)), other);
      const isText = node.op === "eq" || node.op === "ne" ? null : node.op === "textLess";
      if (isKey) return void found.set(node, { value, side, isText });
    }
    children(node).forEach(visit);
  };
  visit(order);
  return found;
}

/** An integer, or 0 or 1 for a boolean. ±Infinity is any integer of that sign, and NaN unknown. */
type Abstract = number;

function applied({ op }: ExprOf<"op">, args: readonly Abstract[]): Abstract {
  const [x, y] = args;
  if (op === "and" && args.includes(0)) return 0;
  if (op === "or" && args.includes(1)) return 1;
  if (args.some(Number.isNaN)) return NaN;
  if (op === "and" || op === "or") return x;
  if (op === "not") return 1 - x;
  if (op === "convertInteger") return x;
  if (op === "neg") return -x;
  if (op === "mul") return x * y;
  if (!args.every(Number.isFinite) && !args.includes(0)) return NaN;
  if (op === "sub") return x - y;
  if (op === "eq" || op === "ne") return Number((x === y) === (op === "eq"));
  if (op === "textLess") return Number(x < y);
  return isOrder(op) ? Number(ORDERS[op](x, y)) : NaN;
}

/**
 * The keys by which `order` compares `a` and `b`, most significant first. Null if it is no such
 * comparison. `reportsTies` is false if it gives other than 0 where all the keys are equal.
 */
export function keysIn(
  order: Expr,
  a: Variable,
  b: Variable,
): { keys: Key[]; reportsTies: boolean } | null {
  const comparisons = comparisonsIn(order, a, b);
  const keys: Key[] = [];
  const isOf = (one: Comparison, key: Pick<Key, "value" | "isText">): boolean =>
    same(one.value, key.value) && (one.isText ?? key.isText) === key.isText;

  /** The sign of the result if `keys` are tied, and `next` of `a` less that of `b` is `gap`. */
  const signIf = (next?: Pick<Key, "value" | "isText">, gap: Abstract = 0): number => {
    const evaluate = (node: Expr): Abstract => {
      if (node.kind === "literal")
        return typeof node.value === "string" ? NaN : +(node.value ?? NaN);
      if (node.kind === "if") {
        const test = evaluate(node.condition);
        return Number.isNaN(test) ? NaN : evaluate(test ? node.then : node.else);
      }
      if (node.kind !== "op") return NaN;
      const one = comparisons.get(node);
      if (!one) return applied(node, node.args.map(evaluate));
      if (keys.some(({ value }) => same(value, one.value))) return applied(node, [0, 0]);
      return next && isOf(one, next) ? applied(node, [gap * one.side, 0]) : NaN;
    };
    return Math.sign(evaluate(order));
  };

  const candidates = [...comparisons.values()].flatMap(({ value, isText }) =>
    isText === null ? [] : [{ value, isText }],
  );
  while (Number.isNaN(signIf())) {
    const next = candidates.find((key) => signIf(key, Infinity) * signIf(key, -Infinity) === -1);
    if (!next) return null;
    const value = next.value.type.kind === "int" ? { ...next.value, type: INT } : next.value;
    keys.push({ ...next, value, element: a, falls: signIf(next, Infinity) < 0 });
  }
  return keys.length > 0 ? { keys, reportsTies: signIf() === 0 } : null;
}
