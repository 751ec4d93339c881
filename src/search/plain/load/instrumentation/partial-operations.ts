/** Rewrites partial operations to throw instead of giving undefined, NaN or a rounded number. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isIncrement, placeKey, stripped } from "../../../../support/typescript/nodes.js";
import { hookCall, isRead, type Rewrite } from "./builders.js";

function isPowerCall(node: TypeScript.Node): boolean {
  if (!ts.isCallExpression(node) || node.arguments.some(ts.isSpreadElement)) return false;
  const callee = stripped(node.expression);
  return (
    node.arguments.length === 2 &&
    ts.isPropertyAccessExpression(callee) &&
    callee.name.text === "pow" &&
    stripped(callee.expression).getText() === "Math"
  );
}

export const checkArithmetic: Rewrite = (node, original) => {
  const { factory } = ts;
  if (isIncrement(node)) {
    if (ts.isPrefixUnaryExpression(node)) return hookCall("safeInteger", original, node);
    return hookCall("postfix", original, node, node.operator === ts.SyntaxKind.PlusPlusToken);
  }
  if (ts.isCallExpression(node) && isPowerCall(original)) {
    const [base, power] = node.arguments;
    const args = [base, hookCall("exponent", original, power)];
    const call = factory.updateCallExpression(node, node.expression, undefined, args);
    return hookCall("safeInteger", original, call);
  }
  if (
    ts.isCallExpression(node) &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === "Number"
  ) {
    const checked = node.arguments.map((one) =>
      ts.isSpreadElement(one) ? one : hookCall("convertible", original, one),
    );
    return factory.updateCallExpression(node, node.expression, node.typeArguments, checked);
  }
  if (!ts.isBinaryExpression(node)) return node;
  const { left, operatorToken, right } = node;
  const withRight = (name: "divisor" | "exponent"): TypeScript.Expression =>
    factory.createBinaryExpression(left, operatorToken, hookCall(name, original, right));
  const sign = ts.tokenToString(operatorToken.kind) ?? "";
  if (/^[/%]=?$/.test(sign)) return withRight("divisor");
  if (/^\*\*=?$/.test(sign)) return hookCall("safeInteger", original, withRight("exponent"));
  if (/^[-+*]=?$/.test(sign)) return hookCall("safeInteger", original, node);
  return sign === "in" && !ts.isPrivateIdentifier(left)
    ? hookCall("hasKey", original, left, right)
    : node;
};

/** Checks indexing, dictionary keys, array patterns and `!`. See type-analysis/lookups.ts. */
export const checkLookups: Rewrite = (node, original, { reads }) => {
  const { factory } = ts;
  const read = reads[placeKey(original)];
  if (read === "lenient") return node;
  const canWrap = (): boolean => !ts.isOptionalChain(original) && isRead(original);
  const defined = (name: TypeScript.Identifier): TypeScript.Expression =>
    hookCall("defined", original, name, name.text);

  if (ts.isIdentifier(node))
    return read === "held" && !ts.isShorthandPropertyAssignment(original.parent) && canWrap()
      ? defined(node)
      : node;
  if (ts.isShorthandPropertyAssignment(node) && reads[placeKey(node.name)] === "held")
    return factory.createPropertyAssignment(node.name.text, defined(node.name));
  if (ts.isBindingElement(node) && ts.isArrayBindingPattern(original.parent)) {
    if (node.dotDotDotToken || node.initializer) return node;
    const missing = hookCall("missingItem", original);
    return factory.updateBindingElement(node, undefined, undefined, node.name, missing);
  }
  const isEntry = read === "entry" || read === "optionalEntry";
  if (ts.isPropertyAccessExpression(node) && isEntry && canWrap())
    return hookCall(read, original, node.expression, node.name.text);
  if (ts.isElementAccessExpression(node) && canWrap())
    return hookCall(isEntry ? read : "item", original, node.expression, node.argumentExpression);
  const callee = ts.isCallExpression(original) && original.expression;
  const isUnit =
    callee && ts.isPropertyAccessExpression(callee) && callee.name.text === "charCodeAt";
  if (isUnit && ts.isCallExpression(node) && canWrap()) return hookCall("codeUnit", original, node);
  if (ts.isNonNullExpression(node) && canWrap())
    return hookCall("nonNull", original, node.expression);
  return node;
};
