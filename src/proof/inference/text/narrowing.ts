/** Binds a union to a `const` before its variant is tested, so that TypeScript can narrow it. */
import { junction, use, withLet } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { mapChildren, visitExpr } from "../../../compiler/ir/walk.js";
import { keyOf } from "../language/keys.js";

/** The union whose variant the test examines first; null if none, or if it is a variable. */
function subjectOf(test: Expr): Expr | null {
  if (test.kind === "isVariant") return test.base.kind === "variable" ? null : test.base;
  if (test.kind === "if") return subjectOf(test.condition);
  return test.kind === "op" && ["not", "and", "or"].includes(test.op)
    ? subjectOf(test.args[0])
    : null;
}

function named(test: Expr): Expr | null {
  const value = test.type.kind === "bool" || test.kind === "if" ? subjectOf(test) : null;
  if (!value) return null;
  const isValue = (node: Expr): boolean => node.type === value.type && keyOf(node) === keyOf(value);
  let isRead = false;
  visitExpr(test, (node) => (isRead ||= node.kind === "field" && isValue(node.base)));
  if (!isRead) return null;
  const variable = { name: `$${keyOf(value)}`, type: value.type };
  const replaced = (node: Expr): Expr =>
    isValue(node) ? use(variable) : mapChildren(node, replaced);
  return withLet(variable, value, narrowed(replaced(test)));
}

export function narrowed(test: Expr): Expr {
  if (test.kind === "op" && (test.op === "and" || test.op === "or"))
    for (let i = 0; i < test.args.length; i++) {
      const rest = named(junction(test.op, test.args.slice(i)));
      if (rest) return junction(test.op, [...test.args.slice(0, i).map(narrowed), rest]);
    }
  return named(test) ?? mapChildren(test, narrowed);
}
