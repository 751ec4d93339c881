/** Tells which calls are logs. The loader and the compiler must agree on that. */
import { ts, type TypeScript } from "./load.js";
import { someNode } from "./nodes.js";

const METHODS = ["log", "error", "warn", "info", "debug", "table", "dir", "trace"];

const isConsole = (node: TypeScript.Node): boolean =>
  ts.isIdentifier(node) && node.text === "console";

function declaresConsole(node: TypeScript.Node): boolean {
  const { parent } = node;
  if (!isConsole(node) || (parent as TypeScript.NamedDeclaration).name !== node) return false;
  if (ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent)) return false;
  const flags = ts.getCombinedModifierFlags(parent as TypeScript.Declaration);
  return !ts.isTypeElement(parent) && !(flags & ts.ModifierFlags.Ambient);
}

/** Whether `node` calls `console.log` or the like, in a file that has no `console` of its own. */
export function isLogCall(node: TypeScript.Node): boolean {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression, name } = node.expression;
  if (!isConsole(expression) || !METHODS.includes(name.text)) return false;
  return !someNode(node.getSourceFile(), declaresConsole);
}
