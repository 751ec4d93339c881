/** Recognises the calls that run a callback over an array from left to right, and give a value. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { declarationOf, functionAt } from "./checker.js";
import {
  calleeOwner,
  type FunctionNode,
  isBinary,
  keyText,
  memberValue,
  methodOf,
  resultsOf,
} from "./syntax.js";

const METHODS = [
  "map",
  "flatMap",
  "filter",
  "some",
  "every",
  "find",
  "findIndex",
  "reduce",
] as const;

export interface CallbackLoop {
  readonly call: ts.CallExpression;
  /** `Array.from(xs, f)` counts as "map". */
  readonly method: (typeof METHODS)[number];
  /** The array, or if `isLength` the `n` of `Array.from({ length: n }, f)`. */
  readonly source: ts.Expression;
  readonly isLength: boolean;
  /** The argument that names the callback. */
  readonly written: ts.Expression;
  readonly callback: FunctionNode;
  /** Whether this is a `reduce` whose callback always returns the accumulator that it is given. */
  readonly keepsAccumulator: boolean;
}

/** Whether the value of `written` is the object that `parameter` names. */
function isItself(written: ts.Expression, parameter: ts.Node, checker: ts.TypeChecker): boolean {
  const node = stripped(written);
  if (isBinary(node, ",")) return isItself(node.right, parameter, checker);
  if (!ts.isCallExpression(node))
    return ts.isIdentifier(node) && declarationOf(checker, node) === parameter;
  if (node.expression.getText() === "Object.assign")
    return isItself(node.arguments[0], parameter, checker);
  const isChained =
    ["add", "set"].includes(methodOf(node)) && !functionAt(checker, node.expression);
  return isChained && isItself(calleeOwner(node), parameter, checker);
}

function lengthIn(written: ts.Expression): ts.Expression | null {
  const node = stripped(written);
  const [only, other] = ts.isObjectLiteralExpression(node) ? node.properties : [];
  const isField = only && (ts.isPropertyAssignment(only) || ts.isShorthandPropertyAssignment(only));
  return isField && !other && keyText(only.name) === "length" ? memberValue(only) : null;
}

export function callbackLoopAt(call: ts.Node, checker: ts.TypeChecker): CallbackLoop | null {
  if (!ts.isCallExpression(call)) return null;
  const isFrom = methodOf(call) === "from" && calleeOwner(call).getText() === "Array";
  const method = isFrom ? "map" : METHODS.find((name) => name === methodOf(call));
  const isReduce = method === "reduce";
  if (!method || call.arguments.length !== (isFrom || isReduce ? 2 : 1)) return null;
  const written = call.arguments[isFrom ? 1 : 0];
  const callback = functionAt(checker, written);
  if (!callback?.body || callback.asteriskToken || callback.parameters.length > (isReduce ? 3 : 2))
    return null;
  const length = isFrom ? lengthIn(call.arguments[0]) : null;
  const source = length ?? (isFrom ? call.arguments[0] : calleeOwner(call));
  if (!length && !checker.isArrayLikeType(checker.getTypeAtLocation(source).getNonNullableType()))
    return null;
  const keepsAccumulator =
    isReduce && resultsOf(callback).every((one) => isItself(one, callback.parameters[0], checker));
  return { call, method, source, isLength: !!length, written, callback, keepsAccumulator };
}
