/** Recognises a constant that is the first of a filtered or sorted copy of an array. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { calleeOwner, isConst, isFunctionNode, methodOf, type VariableNode } from "./syntax.js";

/** Whether the call's callback is given only the element, so that it treats equal ones alike. */
function ignoresPosition({ arguments: [callback, ...more] }: ts.CallExpression): boolean {
  const fn = callback && stripped(callback);
  return (
    !!fn &&
    more.length === 0 &&
    isFunctionNode(fn) &&
    fn.parameters.length < 2 &&
    !fn.parameters[0]?.dotDotDotToken
  );
}

/** `xs`, if `written` is a copy of it that is filtered or sorted. Equal elements keep their order there. */
function originalOf(written: ts.Expression): ts.Expression | null {
  const node = stripped(written);
  if (ts.isArrayLiteralExpression(node)) {
    const [only, ...others] = node.elements;
    return only && others.length === 0 && ts.isSpreadElement(only) ? only.expression : null;
  }
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node)) return null;
  const method = methodOf(node);
  if (method === "sort") return originalOf(calleeOwner(node));
  const copies =
    method === "toSorted" ||
    (method === "filter" && ignoresPosition(node)) ||
    (method === "slice" && node.arguments.length === 0);
  return copies ? (originalOf(calleeOwner(node)) ?? calleeOwner(node)) : null;
}

/** `xs` in `xs[0]`, `xs.at(0)` and `xs.find(p)`. */
function firstFrom(written: ts.Expression): ts.Expression | null {
  const node = stripped(written);
  if (ts.isElementAccessExpression(node))
    return node.argumentExpression.getText() === "0" ? node.expression : null;
  if (!ts.isCallExpression(node)) return null;
  const isFirst =
    methodOf(node) === "at"
      ? node.arguments[0]?.getText() === "0"
      : methodOf(node) === "find" && ignoresPosition(node);
  return isFirst ? calleeOwner(node) : null;
}

/**
 * `jobs`, if `name` is declared as in `const [job] = jobs.filter(p).sort(order)`. It is then the
 * first element of `jobs` that has its value.
 */
export function selectedFrom(name: VariableNode): ts.Expression | null {
  const whole = ts.isBindingElement(name) ? name.parent.parent : name;
  if (!ts.isVariableDeclaration(whole) || !isConst(whole) || !whole.initializer) return null;
  if (!ts.isIdentifier(name.name)) return null;
  if (!ts.isBindingElement(name)) {
    const copy = firstFrom(whole.initializer);
    return copy && originalOf(copy);
  }
  const isOnly = ts.isArrayBindingPattern(name.parent) && name.parent.elements.length === 1;
  return isOnly && !name.dotDotDotToken && !name.initializer ? originalOf(whole.initializer) : null;
}
