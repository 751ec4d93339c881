/** Finds where a model lists the keys of a record, and may depend on their order. */
import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../../support/typescript/load.js";

type Node = TypeScript.Node;

const LISTING =
  /^(Object\.(keys|values|entries|getOwnPropertyNames)|Reflect\.ownKeys|JSON\.stringify)$/;
const IGNORING = /^(setFrom|bagFrom|setOf|bagOf|Math\.(min|max)|JSON\.parse|console\.\w+)$/;

/** As in `xs.reduce((sum, x) => sum + f(x), 0)`. */
function isSum({ arguments: [step, start] }: TypeScript.CallExpression): boolean {
  const ts = typeScript();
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
  const ts = typeScript();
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

/** Whether the value at `node` is listed so: "deep" if its parts are too. */
export function listingAt(node: Node): "shallow" | "deep" | null {
  const ts = typeScript();
  const { parent } = node;
  if (ts.isForInStatement(parent)) return parent.expression === node ? "shallow" : null;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== node || ts.isSpreadElement(node))
    return null;
  const callee = parent.expression.getText();
  if (!LISTING.test(callee) || isOrderIgnored(parent)) return null;
  return callee.startsWith("JSON") ? "deep" : "shallow";
}
