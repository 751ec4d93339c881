/** A call that makes a function, such as `move("a")` for `const move = (from) => (s) => …`. */
import { ts } from "ts-morph";
import { argumentsOf, typeArgumentsOf } from "../expressions/calls.js";
import { checkSignature } from "./functions.js";
import type { Callable, Scope } from "../scope/scope.js";
import type { FunctionNode } from "../source/syntax.js";

export function onlyResult({ body }: FunctionNode): ts.Expression | undefined {
  if (!body || !ts.isBlock(body)) return body;
  const [first] = body.statements;
  return body.statements.length === 1 && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** The function that `call` gives, with the factory's arguments put in for its parameters. */
export function madeFunction(call: ts.CallExpression, scope: Scope): Callable | null {
  if (
    ts.isPropertyAccessExpression(call.expression) &&
    !ts.isIdentifier(call.expression.expression)
  )
    return null;
  const factory = scope.meaningOf(call.expression);
  if (factory?.kind !== "function" || factory.node.asteriskToken) return null;
  if (scope.checker.getTypeAtLocation(call).getCallSignatures().length === 0) return null;
  const { parameters } = factory.node;
  const result = onlyResult(factory.node);
  const isPlain = parameters.every(({ name }) => ts.isIdentifier(name));
  if (!result || !isPlain || call.arguments.length < parameters.length) return null;
  checkSignature(factory.node, scope.checker);
  const inner = factory.scope.child(typeArgumentsOf(call, factory, scope));
  const args = argumentsOf(call, scope);
  parameters.forEach((parameter, i) => inner.bind(parameter, args[i]));
  const made = inner.meaningOf(result);
  return made?.kind === "function" ? made : null;
}
