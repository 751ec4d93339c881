/** Lets a log's arguments be any JavaScript, and lets a run mute the log. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isAssignment, isIncrement, someNode } from "../../../../support/typescript/nodes.js";
import { hookCall } from "./builders.js";

const CALLEE = /^(log|error|warn|info|debug|table|dir|trace)$/;

const isConsole = (node?: TypeScript.Node): boolean =>
  node !== undefined && ts.isIdentifier(node) && node.text === "console";

/** Whether `node` declares a `console` of the model's own, which `use` sees. */
function shadows(node: TypeScript.Node, use: TypeScript.Node): boolean {
  const declaration = node as TypeScript.NamedDeclaration;
  if (!isConsole(declaration.name) || ts.isPropertyAccessExpression(node)) return false;
  if (ts.isObjectLiteralElement(node) || ts.isTypeElement(node) || ts.isClassElement(node))
    return false;
  if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) return false;
  const scope = ts.findAncestor(
    node.parent,
    (up) => ts.isBlock(up) || ts.isFunctionLike(up) || ts.isIterationStatement(up, false),
  );
  return !scope || (scope.pos <= use.pos && use.end <= scope.end);
}

function isLogCall(node: TypeScript.Node): boolean {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression, name } = node.expression;
  if (!isConsole(expression) || !CALLEE.test(name.text)) return false;
  return !someNode(node.getSourceFile(), (other) => shadows(other, node));
}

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

/** A log with no checks in its arguments: it may show a missing value or a fraction. */
export function guardedLog(node: TypeScript.Node): TypeScript.Expression | null {
  if (!isLogCall(node) || actsOnCaller(node)) return null;
  const { expression: method, arguments: args } = node as TypeScript.CallExpression;
  return hookCall("logged", node, method, ...args);
}
