/** A constant is compiled as it is written, so not even code that is only run may change it. */
import { ts } from "ts-morph";
import type { Definitions } from "../statements/definitions.js";
import { MUTATORS } from "../library/arrays.js";
import type { ModelProgram } from "../source/project.js";
import type { Refusals } from "../source/refusals.js";
import { declarationOf } from "../scope/scope.js";
import { uncast } from "../source/syntax.js";

const Kind = ts.SyntaxKind;

/** What `node` changes in place, and where to point. */
function changeIn(node: ts.Node): [target: ts.Expression, at: ts.Node] | null {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment ? [node.left, node] : null;
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return [Kind.PlusPlusToken, Kind.MinusMinusToken].includes(node.operator)
      ? [node.operand, node]
      : null;
  if (ts.isDeleteExpression(node)) return [node.expression, node];
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name } = node.expression;
  if (node.expression.getText() === "Object.assign" && node.arguments[0])
    return [node.arguments[0], node];
  return MUTATORS.includes(name.text) ? [expression, name] : null;
}

function rootOf(node: ts.Expression): ts.Expression {
  const inner = uncast(node);
  const isPart =
    ts.isPropertyAccessExpression(inner) ||
    ts.isElementAccessExpression(inner) ||
    ts.isNonNullExpression(inner);
  return isPart ? rootOf(inner.expression) : inner;
}

export function checkConstants(
  { checker, files }: ModelProgram,
  definitions: Definitions,
  refusals: Refusals,
): void {
  const visit = (node: ts.Node): void => {
    const change = changeIn(node);
    const root = change && rootOf(change[0]);
    const declaration = root && ts.isIdentifier(root) && declarationOf(checker, root);
    if (declaration && definitions.has(declaration))
      refusals.add(
        change[1],
        "mutation",
        `this changes ${root.text}, which the model uses as a constant`,
        "Work on a copy, as in [...xs].",
      );
    ts.forEachChild(node, visit);
  };
  files.forEach(visit);
}
