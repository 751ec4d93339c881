/**
 * Rewrites each enumeration of a record's keys whose order may affect the result, to report it to
 * runtime-checks/key-order.ts.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { hookCall, type Rewrite } from "./builders.js";

type Node = TypeScript.Node;

const ENUMERATING =
  /^(Object\.(keys|values|entries|getOwnPropertyNames)|Reflect\.ownKeys|JSON\.stringify)$/;
/** Functions for which the order of their input does not matter. */
const IGNORING = /^(setFrom|bagFrom|setOf|bagOf|Math\.(min|max)|JSON\.parse|console\.\w+)$/;

/** Whether a `reduce` is a sum, as in `xs.reduce((sum, x) => sum + f(x), 0)`. */
export function isSum({ arguments: [step, start] }: TypeScript.CallExpression): boolean {
  if (!start || !ts.isNumericLiteral(start) || !ts.isArrowFunction(step)) return false;
  const { body, parameters } = step;
  const sum = parameters[0]?.name.getText();
  return (
    ts.isBinaryExpression(body) &&
    body.operatorToken.kind === ts.SyntaxKind.PlusToken &&
    body.left.getText() === sum &&
    !body.right.getText().split(/\W+/).includes(sum)
  );
}

function isOrderIgnored(list: Node): boolean {
  const user = ts.isSpreadElement(list.parent) ? list.parent.parent : list.parent;
  if (ts.isCallExpression(user)) return IGNORING.test(user.expression.getText());
  if (ts.isArrayLiteralExpression(user)) return isOrderIgnored(user);
  if (!ts.isPropertyAccessExpression(user)) return false;
  const [method, call] = [user.name.text, user.parent];
  if (!ts.isCallExpression(call) || call.expression !== user) return method === "length";
  const [callback] = call.arguments;
  if (method === "reduce") return isSum(call);
  if (method === "sort" || method === "toSorted") return !callback;
  if (callback && ts.isFunctionLike(callback) && callback.parameters.length > 1) return false;
  return /^(map|filter|flatMap)$/.test(method)
    ? isOrderIgnored(call)
    : /^(some|every|includes)$/.test(method);
}

export const noteKeyOrder: Rewrite = (node, original) => {
  const { parent } = original;
  const noted = (isDeep: boolean): Node =>
    hookCall("enumerated", original, node as TypeScript.Expression, isDeep);
  if (ts.isForInStatement(parent) && parent.expression === original) return noted(false);
  const isFirstArgument = ts.isCallExpression(parent) && parent.arguments[0] === original;
  if (!isFirstArgument || ts.isSpreadElement(original)) return node;
  const callee = parent.expression.getText();
  return ENUMERATING.test(callee) && !isOrderIgnored(parent)
    ? noted(callee.startsWith("JSON"))
    : node;
};
