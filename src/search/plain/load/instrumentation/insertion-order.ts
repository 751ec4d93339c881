/**
 * Marks each operand that may be a `Set` or `Map` and whose order cannot affect the result, as in
 * `new Set(s)` and `[...m.values()].some(p)`. runtime-checks/insertion-order.ts sees all other uses.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isTarget } from "../syntax.js";
import { hookCall, type Rewrite } from "./builders.js";
import { isSum } from "./key-order.js";

type Node = TypeScript.Node;

/** A copy has the order of its source, and is watched in its turn. */
const IGNORING = /^(Set|setFrom|bagFrom)$/;
const IGNORING_SPREAD = /^(setOf|bagOf|Math\.(min|max))$/;
const READING = /\.(has|includes|startsWith|endsWith)$|^(equal|Math\.(abs|min|max))$/;

/** Whether `node` changes nothing, and has no lookup whose failure an earlier element could hide. */
function isPure(node: Node): boolean {
  if (ts.isDeleteExpression(node) || (ts.isExpression(node) && isTarget(node))) return false;
  if (ts.isElementAccessExpression(node) || ts.isNonNullExpression(node)) return false;
  if (ts.isCallOrNewExpression(node) && !READING.test(node.expression.getText())) return false;
  return !node.forEachChild((child) => !isPure(child));
}

const isPureCallback = (node: Node | undefined, parameters: number): boolean =>
  !!node &&
  ts.isArrowFunction(node) &&
  node.parameters.length <= parameters &&
  !node.parameters.some((one) => one.dotDotDotToken) &&
  isPure(node.body);

/** `isMapped`: the elements are no longer the entries of a Map, so two may have one key. */
function isOrderIgnored(list: Node, isMapped: boolean): boolean {
  const { parent } = list;
  if (ts.isSpreadElement(parent)) {
    const user = parent.parent;
    if (ts.isArrayLiteralExpression(user)) return !isTarget(user) && isOrderIgnored(user, isMapped);
    return IGNORING_SPREAD.test(user.expression.getText());
  }
  if (
    ts.isCallOrNewExpression(parent) &&
    parent.arguments?.length === 1 &&
    parent.expression !== list
  ) {
    const callee = parent.expression.getText();
    if (callee === "Array.from") return isOrderIgnored(parent, isMapped);
    return IGNORING.test(callee) || (callee === "Map" && !isMapped);
  }
  if (!ts.isPropertyAccessExpression(parent) || parent.expression !== list) return false;
  const [method, call] = [parent.name.text, parent.parent];
  const isArray = ts.isArrayLiteralExpression(list) || ts.isCallExpression(list);
  if (!ts.isCallExpression(call) || call.expression !== parent)
    return isArray && method === "length";
  const [callback] = call.arguments;
  if (method === "includes") return call.arguments.length === 1;
  if (method === "reduce") return isSum(call) && isPureCallback(callback, 2);
  if (method === "sort" || method === "toSorted")
    return /^\((\w+), (\w+)\) => (\1 - \2|\2 - \1)$/.test(callback?.getText() ?? "");
  if (!isPureCallback(callback, 1)) return false;
  if (method === "filter" || method === "map")
    return isOrderIgnored(call, isMapped || method === "map");
  return method === "some" || method === "every";
}

export const allowAnyOrder: Rewrite = (node, original) => {
  const { parent } = original;
  const mayBeCollection =
    ts.isIdentifier(original) ||
    ts.isPropertyAccessExpression(original) ||
    ts.isElementAccessExpression(original) ||
    ts.isNonNullExpression(original) ||
    ts.isParenthesizedExpression(original) ||
    ts.isCallOrNewExpression(original);
  if (!mayBeCollection || !parent || ts.isOptionalChain(parent)) return node;
  const view =
    ts.isPropertyAccessExpression(parent) && parent.expression === original ? parent.name.text : "";
  const isViewed =
    /^(keys|values|entries)$/.test(view) &&
    ts.isCallExpression(parent.parent) &&
    parent.parent.expression === parent &&
    parent.parent.arguments.length === 0;
  const list = isViewed ? parent.parent : original;
  const isEnumerated = ts.isSpreadElement(list.parent) || ts.isCallOrNewExpression(list.parent);
  return isEnumerated && isOrderIgnored(list, isViewed && view !== "entries")
    ? hookCall("inAnyOrder", original, node as TypeScript.Expression)
    : node;
};
