/** Compiles `Infinity` where a comparison, `Math.min` or `Math.max` consumes it, by a case split. */
import { ts } from "ts-morph";
import { bool, ifThen, op, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { bare, isBinary } from "../source/syntax.js";
import { present } from "../terms/coerce.js";
import { isMissing } from "../terms/optional-lookups.js";
import { asInteger, compileCondition, compileExpr, compileInteger } from "./expressions.js";

/** An integer, or JavaScript's `Infinity` or `-Infinity`. */
type Extended = Expr | number;

/** Compiles what follows, once for each case. */
type Rest<T> = (value: T) => Expr;

const INFINITIES = new Map([
  ["Infinity", Infinity],
  ["Number.POSITIVE_INFINITY", Infinity],
  ["Number.NEGATIVE_INFINITY", -Infinity],
]);

/** Each operand that may be infinite doubles the cases. */
const MAX_INFINITE_OPERANDS = 4;

function builtinName(node: ts.Expression, scope: Scope): string {
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  const resolved = isName ? scope.resolve(node) : null;
  return resolved?.kind === "builtin" ? resolved.name : "";
}

function infinityAt(node: ts.Expression, scope: Scope): number | undefined {
  if (!ts.isPrefixUnaryExpression(node)) return INFINITIES.get(builtinName(node, scope));
  const operand = node.operator === ts.SyntaxKind.MinusToken && infinityAt(node.operand, scope);
  return operand ? -operand : undefined;
}

/** Whether `written` is an infinity, or may choose one by `??` or `?:`. */
export function mayBeInfinite(written: ts.Expression, scope: Scope): boolean {
  const node = bare(written);
  if (isBinary(node, "??")) return mayBeInfinite(node.right, scope);
  if (ts.isConditionalExpression(node))
    return mayBeInfinite(node.whenTrue, scope) || mayBeInfinite(node.whenFalse, scope);
  return !!infinityAt(node, scope);
}

function byCase(written: ts.Expression, scope: Scope, rest: Rest<Extended>): Expr {
  const node = bare(written);
  if (!mayBeInfinite(node, scope)) return rest(compileInteger(node, scope));
  if (ts.isConditionalExpression(node))
    return ifThen(
      compileCondition(node.condition, scope),
      byCase(node.whenTrue, scope, rest),
      byCase(node.whenFalse, scope, rest),
    );
  if (!isBinary(node, "??")) return rest(infinityAt(node, scope) as number);
  const left = compileExpr(node.left, scope);
  if (left.type.kind !== "option") return rest(asInteger(left, node.left));
  return share(left, "found", (found) =>
    ifThen(
      isMissing(found),
      byCase(node.right, scope, rest),
      rest(asInteger(present(found), node.left)),
    ),
  );
}

function byCases(nodes: readonly ts.Expression[], scope: Scope, rest: Rest<Extended[]>): Expr {
  if (nodes.length === 0) return rest([]);
  return byCase(nodes[0], scope, (first) =>
    byCases(nodes.slice(1), scope, (others) => rest([first, ...others])),
  );
}

/** `<`, `<=`, `>` or `>=`, which `compare` applies to integers. Null if neither side may be infinite. */
export function comparedInfinity(
  node: ts.BinaryExpression,
  scope: Scope,
  compare: (a: Expr, b: Expr) => Expr,
): Expr | null {
  const sides = [node.left, node.right];
  if (!isBinary(node, "<", "<=", ">", ">=") || !sides.some((one) => mayBeInfinite(one, scope)))
    return null;
  const sign = node.operatorToken.getText();
  return byCases(sides, scope, ([a, b]) => {
    if (typeof a !== "number" && typeof b !== "number") return compare(a, b);
    // Beside an infinity, all integers compare alike.
    const [x, y] = [a, b].map((side) => (typeof side === "number" ? side : 0));
    return bool(x === y ? sign.endsWith("=") : x < y === sign.startsWith("<"));
  });
}

/** `Math.min` or `Math.max`, of which some arguments may be infinite but the result cannot. */
export function finiteExtreme(call: ts.CallExpression, isLeast: boolean, scope: Scope): Expr {
  const refuseResult = (): never =>
    refuse(
      call,
      "integer-range",
      "this may be infinite",
      "Use null for it, or Number.MAX_SAFE_INTEGER.",
    );
  if (call.arguments.filter((one) => mayBeInfinite(one, scope)).length > MAX_INFINITE_OPERANDS)
    refuseResult();
  return byCases(call.arguments, scope, (values) => {
    const finite = values.filter((one) => typeof one !== "number");
    if (finite.length === 0 || values.includes(isLeast ? -Infinity : Infinity)) refuseResult();
    return finite.reduce((a, b) => op(isLeast ? "least" : "greatest", INT, a, b));
  });
}
