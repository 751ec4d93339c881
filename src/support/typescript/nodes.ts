/** Walks TypeScript's syntax trees, and tells a few kinds of node apart. */
import { ts, type TypeScript } from "./load.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

/** Identifies a node within its file. The key is the same in every parse. */
export const placeKey = ({ kind, pos, end }: Node): string => `${kind}:${pos}:${end}`;

/** The expression inside any parentheses, casts, `satisfies` and `!`. */
export function stripped(node: Expression): Expression;
export function stripped(node: Node): Node;
export function stripped(node: Node): Node {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node);
  return isWrapper ? stripped(node.expression) : node;
}

export function isAssignment(node: Node): node is TypeScript.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(
  node: Node,
): node is TypeScript.PrefixUnaryExpression | TypeScript.PostfixUnaryExpression {
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  return (
    isUnary && [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(node.operator)
  );
}

export function someNode(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || (node.forEachChild((child) => someNode(child, test)) ?? false);
}

export function eachNode(node: Node, visit: (node: Node) => unknown): void {
  visit(node);
  node.forEachChild((child) => eachNode(child, visit));
}
