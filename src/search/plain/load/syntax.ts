import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../support/typescript/load.js";
import { isAssignment, isIncrement, stripped } from "../../../support/typescript/nodes.js";

/** Whether `node` is assigned, incremented or deleted, alone or in a pattern. */
export function isTarget(node: TypeScript.Node): boolean {
  const ts = typeScript();
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node;
  if (isIncrement(parent) || ts.isDeleteExpression(parent)) return true;
  const isPart =
    stripped(parent as TypeScript.Expression) !== parent ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isSpreadElement(parent);
  return isPart && isTarget(parent);
}
