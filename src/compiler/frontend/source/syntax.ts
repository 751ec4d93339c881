/** Small questions about TypeScript's syntax tree. */
import { ts } from "ts-morph";
import type { Named } from "../../ir/types.js";
import type { Span } from "../../../support/source.js";
import path from "node:path";

export type FunctionNode =
  ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction | ts.MethodDeclaration;

export function spanIn(source: ts.SourceFile, start: number, end: number): Span {
  const { line, character } = source.getLineAndCharacterOfPosition(start);
  const endLine = source.getLineAndCharacterOfPosition(end).line + 1;
  return { file: path.normalize(source.fileName), line: line + 1, column: character + 1, endLine };
}

export function spanOf(node: ts.Node): Span {
  const source = node.getSourceFile();
  return spanIn(source, node.getStart(source), node.end);
}

/** The doc comment right above a declaration. One that a blank line follows is the file's own. */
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

/** Without brackets and `satisfies`, which change neither a value nor its type. */
export function bare(node: ts.Expression): ts.Expression {
  let inner = node;
  while (ts.isParenthesizedExpression(inner) || ts.isSatisfiesExpression(inner))
    inner = inner.expression;
  return inner;
}

/** Also without casts, for what is not a value: a function or a part of the model's definition. */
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

/** The declaration of the value that `name` refers to, through any imports. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration | undefined {
  let symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const withBody = symbol?.declarations?.find((node) => isFunctionNode(node) && node.body);
  return withBody ?? symbol?.valueDeclaration;
}

/** The function that `node` is or names, if that is written out. */
export function functionAt(checker: ts.TypeChecker, node: ts.Expression): FunctionNode | undefined {
  const inner = uncast(node);
  if (isFunctionNode(inner)) return inner;
  const declaration = declarationOf(
    checker,
    ts.isPropertyAccessExpression(inner) ? inner.name : inner,
  );
  if (!declaration || isFunctionNode(declaration)) return declaration;
  const { initializer } = declaration as ts.VariableDeclaration;
  const value = initializer && !ts.isParameter(declaration) ? uncast(initializer) : undefined;
  return value && isFunctionNode(value) ? value : undefined;
}

export const isWithin = (node: ts.Node, outer: ts.Node): boolean =>
  node.getSourceFile() === outer.getSourceFile() && node.pos >= outer.pos && node.end <= outer.end;

export const functionAround = (node: ts.Node): FunctionNode | undefined =>
  ts.findAncestor(node.parent, isFunctionNode);

/** The variables that a declaration's name or pattern declares. */
export function declaredBy(
  declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
): ts.Node[] {
  const { name } = declaration;
  if (ts.isIdentifier(name)) return [declaration];
  return name.elements.flatMap((one) => (ts.isBindingElement(one) ? declaredBy(one) : []));
}

/** The members of a union, or else the type itself. */
export function unionMembers(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** The string literals written in `node`, in order. */
export function literalsIn(node: ts.Node): string[] {
  const found: string[] = [];
  const visit = (child: ts.Node): void => {
    if (ts.isStringLiteralLike(child)) found.push(child.text);
    ts.forEachChild(child, visit);
  };
  visit(node);
  return found;
}
