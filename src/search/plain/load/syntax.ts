/** Small queries on TypeScript's nodes and types, which several of the loader's passes share. */
import path from "node:path";
import type { Span } from "../../../support/source.js";
import { ts, type TypeScript } from "../../../support/typescript/load.js";
import { isAssignment, isIncrement, stripped } from "../../../support/typescript/nodes.js";

type Node = TypeScript.Node;
type Type = TypeScript.Type;

export const fileOf = (node: Node): string => path.normalize(node.getSourceFile().fileName);

export function spanAt(file: string, source: TypeScript.SourceFile, position: number): Span {
  const { line, character } = source.getLineAndCharacterOfPosition(position);
  return { file, line: line + 1, column: character + 1, endLine: line + 1 };
}

/** Whether `node` is assigned, incremented or deleted, alone or in a pattern. */
export function isTarget(node: Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node;
  if (isIncrement(parent) || ts.isDeleteExpression(parent)) return true;
  // The default in `({ a = 1 } = r)` is only read.
  if (ts.isShorthandPropertyAssignment(parent) && parent.name !== node) return false;
  const isPart =
    stripped(parent) !== parent ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isSpreadElement(parent);
  return isPart && isTarget(parent);
}

/** The identifiers that a name or a destructuring pattern binds. */
export function boundNames(name: TypeScript.BindingName): TypeScript.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((one) => (ts.isBindingElement(one) ? boundNames(one.name) : []));
}

export const hasModifier = (node: Node, kind: TypeScript.SyntaxKind): boolean =>
  ts.canHaveModifiers(node) && !!node.modifiers?.some((one) => one.kind === kind);

/** Undefined at the top level of a file. */
export const enclosingFunction = (node: Node): TypeScript.SignatureDeclaration | undefined =>
  ts.findAncestor(node.parent, ts.isFunctionLike);

export const isConst = (declaration: Node): boolean =>
  (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;

/** The members of a union, or else the type itself. */
export const membersOf = (type: Type): readonly Type[] => (type.isUnion() ? type.types : [type]);

export const hasFlag = (type: Type | undefined, flags: TypeScript.TypeFlags): boolean =>
  !!type && membersOf(type).some((one) => one.flags & flags);

/** A `Record<string, T>` or the like: it has an index signature and no named field. */
export const isDictionary = (type: Type, checker: TypeScript.TypeChecker): boolean =>
  !checker.isArrayLikeType(type) &&
  type.getProperties().length === 0 &&
  checker.getIndexInfosOfType(type).length > 0;
