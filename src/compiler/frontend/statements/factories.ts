/** A call that makes a function, such as `move("a")` for `const move = (from) => (s) => …`. */
import { ts } from "ts-morph";
import { argumentsOf, typeArgumentsOf } from "../expressions/calls.js";
import { checkSignature } from "./functions.js";
import { mayChange } from "../expressions/places.js";
import type { Callable, Scope } from "../scope/scope.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { refuse } from "../source/refusals.js";
import { type FunctionNode, isFunctionNode } from "../source/syntax.js";
import { loaderOf } from "./loading.js";

export function onlyResult({ body }: FunctionNode): ts.Expression | undefined {
  if (!body || !ts.isBlock(body)) return body;
  const [first] = body.statements;
  return body.statements.length === 1 && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** Whether an argument has in it what only the loader can follow: a name that is built, or a table of functions. */
function needsLoader(argument: ts.Expression, { checker }: Scope): boolean {
  const isLoaderOnly = (node: ts.Node): boolean =>
    ts.isTemplateExpression(node) ||
    (ts.isBinaryExpression(node) &&
      !!(checker.getTypeAtLocation(node).flags & ts.TypeFlags.String)) ||
    (ts.isObjectLiteralExpression(node) &&
      checker
        .getTypeAtLocation(node)
        .getProperties()
        .some((one) => checker.getTypeOfSymbol(one).getCallSignatures().length > 0));
  return !isFunctionNode(argument) && someNode(argument, isLoaderOnly);
}

/** For a factory that only returns a function: that function, with the arguments put in. */
function substituted(call: ts.CallExpression, factory: Callable, scope: Scope): Callable | null {
  const { parameters } = factory.node;
  const result = onlyResult(factory.node);
  const isPlain =
    parameters.every(({ name }) => ts.isIdentifier(name)) &&
    !call.arguments.some((one) => needsLoader(one, scope));
  if (!result || !isPlain || call.arguments.length < parameters.length) return null;
  checkSignature(factory.node, scope.checker);
  const inner = factory.scope.child(typeArgumentsOf(call, factory, scope));
  const args = argumentsOf(call, scope);
  const changing = args.findIndex((one) => one.kind === "value" && mayChange(one.value));
  if (changing >= 0)
    refuse(
      call.arguments[changing],
      "mutation",
      "a function is made from a variable that changes",
      "Give it a constant with that value.",
    );
  parameters.forEach((parameter, i) => inner.bind(parameter, args[i]));
  const made = inner.meaningOf(result);
  return made?.kind === "function" ? made : null;
}

/** The function that `call` gives, if it gives one of the model's own. */
export function madeFunction(call: ts.CallExpression, scope: Scope): Callable | null {
  if (
    ts.isPropertyAccessExpression(call.expression) &&
    !ts.isIdentifier(call.expression.expression)
  )
    return null;
  const factory = scope.meaningOf(call.expression);
  if (factory?.kind !== "function" || factory.node.asteriskToken) return null;
  if (scope.checker.getTypeAtLocation(call).getCallSignatures().length === 0) return null;
  const plain = substituted(call, factory, scope);
  if (plain) return plain;
  const { node, scope: inner } = loaderOf(scope).value({ node: call, scope }, true);
  if (ts.isMethodDeclaration(node)) return { kind: "function", node, scope: inner };
  const made = ts.isCallExpression(node) ? null : inner.meaningOf(node);
  return made?.kind === "function" ? made : null;
}
