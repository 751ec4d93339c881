/** Questions about syntax and types that the parts of the survey share. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { unionMembers } from "../source/syntax.js";

export type AnyFunction = ts.FunctionLikeDeclaration;
export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

export function isFunction(node: ts.Node): node is AnyFunction {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function memberName(node: Access): string | null {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : null;
}

/** What takes the value of `node`. */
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

const isNamed = (type: ts.Type, names: RegExp): boolean =>
  unionMembers(type).some(
    (part) => names.test(part.getSymbol()?.name ?? "") && part.getProperty("next"),
  );

export const isGenerator = (type: ts.Type): boolean =>
  isNamed(type, /^(Generator|IterableIterator)$/);

/** Whether going through a value of this type uses it up. */
export const isIterator = (type: ts.Type): boolean =>
  isNamed(type, /^Generator$|Iterator(Object)?$/);
