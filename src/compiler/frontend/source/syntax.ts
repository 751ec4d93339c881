/** Predicates and accessors on TypeScript's syntax tree. checker.ts has those that need types. */
import { ts } from "ts-morph";
import { eachNode, stripped } from "../../../support/typescript/nodes.js";
import type { Named } from "../../ir/types.js";
import type { Span } from "../../../support/source.js";
import path from "node:path";

export type FunctionNode =
  ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction | ts.MethodDeclaration;

export type VariableNode = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export const isVariableNode = (node: ts.Node): node is VariableNode =>
  ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);

export function spanIn(source: ts.SourceFile, start: number, end: number): Span {
  const { line, character } = source.getLineAndCharacterOfPosition(start);
  const endLine = source.getLineAndCharacterOfPosition(end).line + 1;
  return { file: path.normalize(source.fileName), line: line + 1, column: character + 1, endLine };
}

export function spanOf(node: ts.Node): Span {
  const source = node.getSourceFile();
  return spanIn(source, node.getStart(source), node.end);
}

/** The doc comment directly above a declaration. One followed by a blank line is a file header. */
export function docOf(node: ts.Node): string | undefined {
  const owner = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const { text } = owner.getSourceFile();
  const last = ts.getLeadingCommentRanges(text, owner.pos)?.at(-1);
  if (!last || !text.startsWith("/**", last.pos)) return undefined;
  if (/\n\s*\n/.test(text.slice(last.end, owner.getStart()))) return undefined;
  const lines = text.slice(last.pos + 3, last.end - 2).split("\n");
  const plain = lines.map((line, i) => (i === 0 ? line : line.replace(/^\s*\*? ?/, "")).trimEnd());
  return plain.join("\n").trim() || undefined;
}

export function namedAt(name: string, node: ts.Node): Named {
  return { name, doc: docOf(node), span: spanOf(node) };
}

/** Strips parentheses and `satisfies`, which change neither a value nor its type. */
export function bare(node: ts.Expression): ts.Expression {
  const isWrapper = ts.isParenthesizedExpression(node) || ts.isSatisfiesExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

/** As `bare`, but also strips casts. For functions and the model's definition, never values. */
export function uncast(node: ts.Expression): ts.Expression {
  const inner = bare(node);
  return ts.isAssertionExpression(inner) ? uncast(inner.expression) : inner;
}

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return (
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isMethodDeclaration(node)
  );
}

export function isTopLevel(node: ts.Node): boolean {
  return ts.findAncestor(node.parent, (up) => isFunctionNode(up) || ts.isBlock(up)) === undefined;
}

/** The text of a property's name, or null if it is computed. */
export function keyText(name: ts.PropertyName | ts.BindingName): string | null {
  if (ts.isComputedPropertyName(name))
    return ts.isStringLiteralLike(name.expression) ? name.expression.text : null;
  return "text" in name ? name.text : null;
}

export function isUndefined(node: ts.Expression): boolean {
  const inner = bare(node);
  return ts.isIdentifier(inner) && inner.text === "undefined";
}

/** The variables that a declaration's name or pattern declares. */
export function declaredBy(declaration: VariableNode): VariableNode[] {
  const { name } = declaration;
  if (ts.isIdentifier(name)) return [declaration];
  return name.elements.flatMap((one) => (ts.isBindingElement(one) ? declaredBy(one) : []));
}

export type AnyFunction = ts.FunctionLikeDeclaration;

export function isFunction(node: ts.Node): node is AnyFunction {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export function isAccess(node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** Whether `node` applies one of these binary operators, such as "&&". */
export function isBinary(node: ts.Node, ...operators: string[]): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  return operators.includes(ts.tokenToString(node.operatorToken.kind) ?? "");
}

/** `m` in `x.m` or `x["m"]`; null for any other node. */
export function memberName(node: ts.Node): string | null {
  if (!isAccess(node)) return null;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : null;
}

/** The node that consumes the value of `node`, skipping parentheses and casts. */
export function userOf(node: ts.Node): ts.Node {
  return stripped(node.parent) === stripped(node) ? userOf(node.parent) : node.parent;
}

/** The call of which `node` is the callee. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const user = userOf(node);
  return ts.isCallExpression(user) && stripped(user.expression) === stripped(node)
    ? user
    : undefined;
}

export function functionAround(node: ts.Node): AnyFunction | undefined {
  return ts.findAncestor(node.parent, isFunction);
}

export function isWithin(node: ts.Node, outer: ts.Node): boolean {
  return ts.findAncestor(node, (up) => up === outer) !== undefined;
}

/** The expressions that `fn` can return. */
export function resultsOf({ body }: AnyFunction): ts.Expression[] {
  if (body && !ts.isBlock(body)) return [body];
  const found: ts.Expression[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isReturnStatement(node) && node.expression) found.push(node.expression);
    else if (!isFunction(node)) ts.forEachChild(node, visit);
  };
  if (body) visit(body);
  return found;
}

/** The roots and all their descendants, in source order. */
export function descendants(roots: readonly ts.Node[]): ts.Node[] {
  const found: ts.Node[] = [];
  for (const root of roots) eachNode(root, (node) => found.push(node));
  return found;
}

export const findAll = <T extends ts.Node>(
  node: ts.Node,
  test: (node: ts.Node) => node is T,
): T[] => descendants([node]).filter(test);

export const isConst = (declaration: ts.Node): boolean =>
  (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;

/** The operators that may skip their right operand. */
export const SHORT_CIRCUITS = [
  ts.SyntaxKind.AmpersandAmpersandToken,
  ts.SyntaxKind.BarBarToken,
  ts.SyntaxKind.QuestionQuestionToken,
];

/** `m` in a call `x.m(…)`; empty for any other node. */
export const methodOf = (node: ts.Node): string =>
  ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)
    ? node.expression.name.text
    : "";

/** `x` in a call `x.m(…)`. */
export const calleeOwner = (call: ts.Node): ts.Expression =>
  ((call as ts.CallExpression).expression as ts.PropertyAccessExpression).expression;

/** `e` in `{ name: e }`, and `name` in `{ name }`. */
export const memberValue = (
  member: ts.PropertyAssignment | ts.ShorthandPropertyAssignment,
): ts.Expression => (ts.isPropertyAssignment(member) ? member.initializer : member.name);

/** Whether the identifier refers to something, and does not declare or label it. */
export function isUse(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAccessExpression(parent))
    return true;
  const { name, propertyName } = parent as { name?: ts.Node; propertyName?: ts.Node };
  return name !== node && propertyName !== node;
}
