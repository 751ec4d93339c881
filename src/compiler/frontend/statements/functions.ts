/** Compiles the body of a function for given arguments. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Steps } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { type Definition, refused, unreachable, withLets } from "../terms/build.js";
import { argumentsOf, compileArgument, typeArgumentsOf } from "../expressions/calls.js";
import { coerce } from "../terms/coerce.js";
import { refuseUnsupported } from "../expressions/expressions.js";
import { defining, exitsOf, type Flow, reaches, toExpr, toSteps } from "../terms/flow.js";
import { checkGuard } from "../scope/guards.js";
import { MAX_SELF_NESTING } from "../source/limits.js";
import { declare } from "../expressions/patterns.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import { type Body, compileBlock, returning, type Yielding } from "./statements.js";
import { type FunctionNode, membersOf } from "../source/syntax.js";
import { isVoid, REFUSED } from "../types/basic.js";
import { join } from "../types/join.js";
import type { TypeArguments } from "../types/reader.js";

export function returnTypeOf(node: FunctionNode, checker: ts.TypeChecker): ts.Type {
  return checker.getReturnTypeOfSignature(
    checker.getSignatureFromDeclaration(node) as ts.Signature,
  );
}

/** The result type that `node` declares, if it does. */
export function declaredResult(node: FunctionNode, scope: Scope): Type | null {
  const { type } = node;
  if (!type) return null;
  const read = (): Type | null => scope.readIfClosed(returnTypeOf(node, scope.checker), type);
  const declared = scope.compilation.refusals.attempt(type, read, () => REFUSED);
  return declared && scope.types.settle(declared);
}

/** The argument for a parameter that a call leaves out. */
export function defaultArgument(parameter: ts.ParameterDeclaration, scope: Scope): Binding {
  if (parameter.initializer) return compileArgument(parameter.initializer, scope);
  return refuse(
    parameter,
    "undefined",
    `${parameter.name.getText()} can be left undefined`,
    "Give the parameter a default, or the type T | null.",
  );
}

export function checkSignature(node: FunctionNode, checker: ts.TypeChecker): void {
  if (!node.body) refuseUnsupported(node, "a function without a body");
  if (checker.isImplementationOfOverload(node))
    refuse(node.name, "unchecked", "nothing checks that overloads are true", "Keep one signature.");
  if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async)
    refuseUnsupported(node, "an async function");
  for (const parameter of node.parameters) {
    if (parameter.dotDotDotToken)
      refuse(parameter, "unsupported", "a rest parameter is not supported", "Pass an array.");
    if (parameter.name.getText() === "this") refuseUnsupported(parameter, "this");
    if (parameter.type && checker.getTypeFromTypeNode(parameter.type) === checker.getAnyType())
      refuse(parameter.type, "unsupported-type", "any switches checking off", "Give the type.");
  }
}

/** Runs `compile` on the function's body, with its parameters bound. */
function entering<T>(
  { node, scope: outer }: Callable,
  args: readonly Binding[],
  at: ts.Node,
  typeArguments: TypeArguments | undefined,
  compile: (scope: Scope, lets: Definition[]) => T,
): T {
  const { expanding, endless, checker } = outer.compilation;
  if (endless.has(node)) throw new AlreadyRefused();
  // A higher-order function may be used within its own callback, so one repeat is no recursion.
  if (expanding.filter((other) => other === node).length >= MAX_SELF_NESTING) {
    endless.add(node);
    refuse(
      at,
      "recursion",
      "a local or higher-order function is expanded where it is called, so it cannot call itself",
      "Make it a function at the top of the file that takes only values.",
    );
  }
  checkSignature(node, checker);
  const scope = outer.child(typeArguments);
  const lets: Definition[] = [];
  node.parameters.forEach((parameter, i) =>
    declare(parameter, args[i] ?? defaultArgument(parameter, scope), scope, lets),
  );
  expanding.push(node);
  try {
    return compile(scope, lets);
  } finally {
    expanding.pop();
  }
}

function flowOf(node: FunctionNode, body: Body): Flow {
  const written = node.body as ts.ConciseBody;
  return ts.isBlock(written) ? compileBlock(written.statements, body) : returning(written, body);
}

function mayReturnNothing(node: FunctionNode, checker: ts.TypeChecker): boolean {
  return membersOf(returnTypeOf(node, checker)).some((part) => part.flags & ts.TypeFlags.VoidLike);
}

function resultOf(node: FunctionNode, scope: Scope): Expr {
  if (node.asteriskToken)
    refuse(
      undefined,
      "function-value",
      "a generator is used as a value",
      "In another generator, use yield* or for … of on it.",
    );
  const returns = declaredResult(node, scope);
  const flow = flowOf(node, { scope, yielding: null, returns });
  const exits = exitsOf(flow);
  const values = exits.flatMap((exit) => (exit.kind === "value" ? [exit.value] : []));
  if (values.some((value) => value.type === REFUSED)) return refused();
  if (values.length < exits.length && mayReturnNothing(node, scope.checker))
    refuse(node, "undefined", "this function can end without a result", "Return a value, or null.");
  const type =
    returns ??
    join(
      scope.types,
      values.map((value) => value.type),
    );
  const result = toExpr(flow, (exit) =>
    exit.kind === "value" ? coerce(exit.value, type) : unreachable(type),
  );
  checkGuard(node, result, scope);
  return result;
}

/** The value of a call, with the function's body in its place. */
export function expandValue(
  callee: Callable,
  args: readonly Binding[],
  at: ts.Node,
  typeArguments?: TypeArguments,
): Expr {
  return entering(callee, args, at, typeArguments, (scope, lets) =>
    withLets(lets, resultOf(callee.node, scope)),
  );
}

/** What a call yields, with the generator's body in its place. */
export function expandSteps(
  callee: Callable,
  args: readonly Binding[],
  yielding: Yielding,
  at: ts.Node,
  typeArguments?: TypeArguments,
): Steps {
  const { node } = callee;
  return entering(callee, args, at, typeArguments, (scope, lets) =>
    toSteps(defining(lets, flowOf(node, { scope, yielding, delegates: !node.asteriskToken }))),
  );
}

/** A call of a function with no result. Each exit that has a value is a `throw`. */
export function expandAssertion(callee: Callable, call: ts.CallExpression, caller: Scope): Flow {
  const { node } = callee;
  const args = argumentsOf(call, caller);
  return entering(callee, args, call, typeArgumentsOf(call, callee, caller), (scope, lets) => {
    const flow = flowOf(node, { scope, yielding: null, isAssertion: true });
    if (exitsOf(flow).some((exit) => exit.kind === "value" && !isVoid(exit.value.type)))
      refuse(call, "unsupported", "the result of this call is not used", "Name it with const.");
    checkGuard(
      node,
      reaches(flow, (exit) => exit.kind !== "value"),
      scope,
    );
    return defining(lets, flow);
  });
}

/** Reports the faults in a function whose arguments are not known. */
export function inspect(callee: Callable): void {
  const args = callee.node.parameters.map(() => valued(refused()));
  const { body } = callee.node;
  if (!body || callee.node.asteriskToken) return;
  callee.scope.compilation.refusals.attempt<unknown>(
    callee.node,
    () =>
      entering(callee, args, callee.node, undefined, (scope) =>
        flowOf(callee.node, { scope, yielding: null }),
      ),
    () => null,
  );
}
