/** Rewrites each comparison by identity that may meet an object. See runtime-checks/identity.ts. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { hookCall, type Rewrite } from "./builders.js";

type Node = TypeScript.Node;

const BY_IDENTITY = ["includes", "indexOf", "lastIndexOf", "is"];

function mayBeObject(node: Node): boolean {
  return (
    !ts.isLiteralExpression(node) &&
    !ts.isTypeOfExpression(node) &&
    !ts.isPrefixUnaryExpression(node) &&
    !/^(null|undefined|true|false)$|\.(length|size)$/.test(node.getText())
  );
}

/** The name of the method that `node` reads, if that may compare by identity. */
function methodAt(node: Node): string | undefined {
  const key =
    ts.isElementAccessExpression(node) &&
    ts.isStringLiteralLike(node.argumentExpression) &&
    node.argumentExpression;
  const name = ts.isPropertyAccessExpression(node) ? node.name : key;
  return BY_IDENTITY.find((one) => name && one === name.text);
}

function comparison(
  node: TypeScript.BinaryExpression,
  original: TypeScript.BinaryExpression,
): Node {
  const sign = original.operatorToken.getText();
  if (!/^[!=]==?$/.test(sign) || !mayBeObject(original.left) || !mayBeObject(original.right))
    return node;
  const name = sign.length === 3 ? "strictEquals" : "looseEquals";
  const test = hookCall(name, original, node.left, node.right);
  return sign[0] === "!" ? ts.factory.createLogicalNot(test) : test;
}

function methodCall(node: TypeScript.CallExpression, original: TypeScript.CallExpression): Node {
  const method = methodAt(original.expression);
  const [first, ...rest] = node.arguments;
  if (!method || !first) return node;
  const { expression: owner } = node.expression as TypeScript.AccessExpression;
  if (!ts.isOptionalChain(original) && owner.kind !== ts.SyntaxKind.SuperKeyword)
    return hookCall("callChecked", original, owner, method, first, ...rest);
  if (ts.isSpreadElement(first)) return node;
  const given = [hookCall("primitive", original, first), ...rest];
  return ts.factory.updateCallExpression(node, node.expression, undefined, given);
}

export const checkIdentity: Rewrite = (node, original) => {
  if (ts.isBinaryExpression(node) && ts.isBinaryExpression(original))
    return comparison(node, original);
  if (ts.isCallExpression(node) && ts.isCallExpression(original)) return methodCall(node, original);
  if (ts.isCaseClause(node) && mayBeObject((original as typeof node).expression)) {
    const label = hookCall("primitive", original, node.expression);
    return ts.factory.updateCaseClause(node, label, node.statements);
  }
  const { parent } = original;
  const isPassed = ts.isCallExpression(parent)
    ? parent.expression !== original
    : ts.isPropertyAccessExpression(parent) || ts.isVariableDeclaration(parent);
  return isPassed && methodAt(original) && !ts.isOptionalChain(original)
    ? hookCall("checkedMethod", original, node as TypeScript.Expression)
    : node;
};
