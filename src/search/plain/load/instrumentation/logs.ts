/** Keeps a log from deciding a verdict, since the compiled model has no logs. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isLogCall } from "../../../../support/typescript/logs.js";
import { isAssignment, isIncrement } from "../../../../support/typescript/nodes.js";
import { hookCall } from "./builders.js";

/** Such an argument puts the model outside the subset, and is run like any other code. */
function actsOnCaller(node: TypeScript.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  const acts =
    ts.isYieldExpression(node) ||
    ts.isAwaitExpression(node) ||
    isAssignment(node) ||
    isIncrement(node);
  return acts || (ts.forEachChild(node, actsOnCaller) ?? false);
}

/** A log as `logged(() => …)`, with no checks within: it may show a missing value or a fraction. */
export function guardedLog(node: TypeScript.Node): TypeScript.Expression | null {
  if (!isLogCall(node) || actsOnCaller(node)) return null;
  const call = node as TypeScript.Expression;
  const thunk = ts.factory.createArrowFunction(
    undefined,
    undefined,
    [],
    undefined,
    undefined,
    call,
  );
  return hookCall("logged", node, thunk);
}
