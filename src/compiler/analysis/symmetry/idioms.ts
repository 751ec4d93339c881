/** Recognises expressions that are symmetric as a whole, although their parts are not. */
import { isLiteral, isOp, lengthOf, op, over } from "../../ir/build.js";
import { same } from "../../ir/compare.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import { BOOL, setType, type Type } from "../../ir/types.js";
import { freeVariables } from "../../ir/walk.js";

/** The array, if the expression lists its positions. */
export function indexedBy({ op: name, args }: ExprOf<"op">): Expr | undefined {
  const [first, last] = args;
  const isBelow =
    name === "range" && isLiteral(first, 0) && isOp(last, "sub") && isLiteral(last.args[1], 1);
  const count = name === "upTo" ? first : isBelow && last.args[0];
  return count && isOp(count, "length") ? count.args[0] : undefined;
}

export const bodyOf = (expr: Expr): Expr => (expr.kind === "let" ? bodyOf(expr.body) : expr);

/** Whether the loop body only adds terms that do not read `total`, so that iterations commute. */
export function isSum(body: Expr, total: Variable): boolean {
  const ignores = (part: Expr): boolean => !freeVariables(part).has(total);
  if (body.kind === "variable") return body.variable === total;
  if (body.kind === "let") return ignores(body.value) && isSum(body.body, total);
  if (body.kind === "if")
    return ignores(body.condition) && isSum(body.then, total) && isSum(body.else, total);
  return isOp(body, "add") && isSum(body.args[0], total) && ignores(body.args[1]);
}

/** Whether this is `items[i] = x`, which appends x if i is the array's length. */
export function isAssignment({ condition, then, else: otherwise }: ExprOf<"if">): boolean {
  if (!isOp(condition, "eq") || !isOp(then, "append") || !isOp(otherwise, "replace")) return false;
  const [[index, length], [items, place, item]] = [condition.args, otherwise.args];
  return (
    isOp(length, "length") &&
    [
      [length.args[0], items],
      [index, place],
      [then.args[0], items],
      [then.args[1], item],
    ].every(([a, b]) => same(a, b))
  );
}

/** The map from each element of an array to the number of its occurrences. */
export const multiplicities = (array: Expr, of: Type): Expr =>
  over("toMap", "key", op("elements", setType(of), array), (key) =>
    lengthOf(over("filter", "item", array, (item) => op("eq", BOOL, item, key))),
  );
