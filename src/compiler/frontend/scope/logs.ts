/** Logs are no part of the compiled model. lint/logs.ts then checks that they change nothing. */
import { ts } from "ts-morph";
import { declarationOf } from "../source/checker.js";
import type { Scope } from "./scope.js";

const METHODS = ["log", "error", "warn", "info", "debug", "table", "dir", "trace"];

export function isLog(node: ts.Node, checker: ts.TypeChecker): boolean {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression: owner, name } = node.expression;
  if (!ts.isIdentifier(owner) || owner.text !== "console" || !METHODS.includes(name.text))
    return false;
  const declaration = declarationOf(checker, owner);
  return (
    !declaration ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0 ||
    declaration.getSourceFile().isDeclarationFile
  );
}

/** Whether `node` is a log, which the caller must then leave out but for `checksOfLog`. */
export function dropsLog(node: ts.Node, { checker, compilation }: Scope): boolean {
  if (!isLog(node, checker)) return false;
  compilation.logs.add(node);
  return true;
}
