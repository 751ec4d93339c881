/**
 * Inlines a call: compiles the function's body for the given arguments, as an expression, as a
 * generator's steps or as statements.
 */
import { ts } from "ts-morph";
import { type Definition, withLets } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { StepsExpr } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { someMember } from "../source/checker.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { orDefault } from "../expressions/nullish.js";
import { noteEscape } from "../expressions/escape-analysis.js";
import { isThrow } from "../terms/loop-state.js";
import { compileArgument } from "../expressions/calls.js";
import { coerce } from "../terms/coerce.js";
import { refuseUnsupported } from "../expressions/expressions.js";
import {
  checkedSteps,
  defining,
  evaluationOf,
  type Exit,
  exitsOf,
  type Flow,
  reaches,
  toExpr,
} from "../terms/control-flow.js";
import { checkGuard } from "../scope/type-guards.js";
import { MAX_SELF_NESTING } from "../source/limits.js";
import { declare } from "../expressions/patterns.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import {
  type Application,
  type Binding,
  type Callable,
  type Scope,
  valued,
} from "../scope/scope.js";
import { refused, undefinedValue, unreachable } from "../terms/placeholders.js";
import {
  type BodyContext,
  compileBlock,
  compileReturn,
  expressionStatement,
  type YieldContext,
} from "./statements.js";
import { NOT_ASYNC } from "../source/rewrites.js";
import { type FunctionNode, spanOf } from "../source/syntax.js";
import { REFUSED } from "../types/basic.js";
import { joinMixed } from "../types/join.js";
import { withThrowsOf } from "../expressions/evaluated-operands.js";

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
  return declared && scope.types.toNamed(declared);
}

/** The value of a parameter: its argument, or its default if that is omitted or undefined. */
export function argumentFor(
  parameter: ts.ParameterDeclaration,
  given: Binding | undefined,
  scope: Scope,
): Binding {
  const { initializer } = parameter;
  if (!initializer) return given ?? valued(undefinedValue());
  if (!given) {
    noteEscape(initializer, undefined, scope);
    return compileArgument(initializer, scope);
  }
  const value = given.kind === "value" && orDefault(given.value, initializer, scope);
  return value && value !== given.value ? valued(value) : given;
}

/** Only a call in the source shows all arguments: `map`, for one, passes more than are compiled. */
function checkRest(
  parameter: ts.ParameterDeclaration,
  given: Binding | undefined,
  checker: ts.TypeChecker,
): void {
  if (given?.kind !== "value" || !(given.isRest || given.value.type === REFUSED))
    refuseUnsupported(
      parameter,
      "a rest parameter of a callback, a rule or a factory",
      "Name each parameter, or call the function from an arrow function, as in (x) => f(x).",
    );
  if (
    !ts.isIdentifier(parameter.name) ||
    !checker.isArrayType(checker.getTypeAtLocation(parameter))
  )
    refuseUnsupported(parameter, "a rest parameter that is not one array", "Name each parameter.");
}

export function checkSignature(
  node: FunctionNode,
  checker: ts.TypeChecker,
  args: readonly Binding[] = [],
): void {
  if (!node.body)
    refuseUnsupported(
      node,
      "a function without a body",
      "Import it from a .ts file that has its body.",
    );
  if (checker.isImplementationOfOverload(node))
    refuse(node.name, "unchecked", "nothing checks that overloads are true", "Keep one signature.");
  if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async)
    refuseUnsupported(node, "an async function", NOT_ASYNC);
  for (const parameter of node.parameters) {
    if (parameter.dotDotDotToken) checkRest(parameter, args.at(-1), checker);
    if (parameter.name.getText() === "this")
      refuseUnsupported(parameter, "`this`", "Make it an ordinary parameter.");
    if (parameter.type && checker.getTypeFromTypeNode(parameter.type) === checker.getAnyType())
      refuse(
        parameter.type,
        "unsupported-type",
        "any switches checking off",
        "Replace any with the real type.",
      );
  }
}

/** Runs `work` in a new call frame, which can assign only its own variables. */
export function inOwnFrame<T>({ compilation }: Scope, work: () => T): T {
  const { frame } = compilation;
  compilation.frame = {};
  try {
    return compilation.aliases.isolated(work);
  } finally {
    compilation.frame = frame;
  }
}

/** Runs `compile` on the function's body, with its parameters bound. */
function withParametersBound<T>(
  { callee, args, at, typeArguments }: Application,
  compile: (scope: Scope, lets: Definition[]) => T,
): T {
  const { node, scope: outer } = callee;
  const { expanding, endless, checker } = outer.compilation;
  if (endless.has(node)) throw new AlreadyRefused();
  // A higher-order function may be called in its own callback, so nesting is not yet recursion.
  if (expanding.filter((other) => other === node).length >= MAX_SELF_NESTING) {
    endless.add(node);
    refuse(
      at,
      "recursion",
      "a local or higher-order function is expanded where it is called, so it cannot call itself",
      "Make it a function at the top of the file that takes only values.",
    );
  }
  checkSignature(node, checker, args);
  const scope = outer.child(typeArguments);
  const lets: Definition[] = [];
  node.parameters.forEach((parameter, i) =>
    declare(parameter, argumentFor(parameter, args[i], scope), scope, lets),
  );
  expanding.push(node);
  try {
    return compile(scope, lets);
  } finally {
    expanding.pop();
  }
}

function flowOf(node: FunctionNode, body: BodyContext): Flow {
  const written = node.body as ts.ConciseBody;
  if (ts.isBlock(written)) return compileBlock(written.statements, body);
  return body.isStatement === "alone"
    ? expressionStatement(written, body)
    : compileReturn(written, body);
}

export function mayReturnNothing(node: FunctionNode, checker: ts.TypeChecker): boolean {
  return someMember(returnTypeOf(node, checker), ts.TypeFlags.VoidLike);
}

function resultOf(node: FunctionNode, scope: Scope): Expr {
  if (node.asteriskToken)
    refuse(
      undefined,
      "function-value",
      "a generator is used as a callback",
      "Call it in an arrow function and spread it there, as in (x) => [...g(x)].",
    );
  const returns = declaredResult(node, scope);
  const flow = flowOf(node, { scope, yielding: null, returns });
  const exits = exitsOf(flow);
  const values = exits.flatMap((exit) => (exit.kind === "value" ? [exit.value] : []));
  if (values.some((value) => value.type === REFUSED)) return refused();
  const falls = values.length < exits.length && mayReturnNothing(node, scope.checker);
  if (falls && returnTypeOf(node, scope.checker).flags & ts.TypeFlags.Void)
    refuse(
      node,
      "undefined",
      "this function has no result",
      "Return a value, or call it as a statement.",
    );
  const ending = falls ? undefinedValue() : unreachable();
  const types = [...values, ending].map((value) => value.type);
  const type =
    (!values.some(isUnorderedArray) && returns) || joinMixed(scope.types, types, spanOf(node));
  const result = toExpr(flow, (exit) => coerce(exit.kind === "value" ? exit.value : ending, type));
  checkGuard(node, result, scope);
  return withThrowsOf([flow.kind === "value" ? flow.value : evaluationOf(flow)], result, scope);
}

/** Inlines a call as an expression. */
export function expandValue(application: Application): Expr {
  const { callee } = application;
  return inOwnFrame(callee.scope, () =>
    withParametersBound(application, (scope, lets) => withLets(lets, resultOf(callee.node, scope))),
  );
}

/** Inlines a call of a generator as steps. */
export function expandSteps(application: Application, yielding: YieldContext): StepsExpr {
  const { node, scope: outer } = application.callee;
  return inOwnFrame(outer, () =>
    withParametersBound(application, (scope, lets) =>
      checkedSteps(
        defining(lets, flowOf(node, { scope, yielding, delegates: !node.asteriskToken })),
        scope.compilation.definitions,
      ),
    ),
  );
}

/** Inlines a call as statements, which may assign the caller's variables. */
export function expandStatement(
  application: Application,
  isStatement: "alone" | "withValue",
  context: Pick<BodyContext, "accumulator" | "ignoresResult"> = {},
): Flow {
  const { node, scope: outer } = application.callee;
  return outer.compilation.aliases.inBlock(() =>
    withParametersBound(application, (scope, lets) => {
      const returns = isStatement === "withValue" ? declaredResult(node, scope) : null;
      const flow = flowOf(node, { scope, yielding: null, isStatement, returns, ...context });
      const isReturn = (exit: Exit): boolean => !isThrow(exit);
      if (isStatement === "alone") checkGuard(node, reaches(flow, isReturn), scope);
      else if (node.type && ts.isTypePredicateNode(node.type))
        refuse(
          node.type,
          "unchecked",
          "a type guard cannot change anything",
          "Remove the annotation.",
        );
      return defining(lets, flow);
    }),
  );
}

/** Reports the errors in a function whose arguments are not known. */
export function inspect(callee: Callable): void {
  const { node, scope: outer } = callee;
  if (!node.body || node.asteriskToken) return;
  const application = { callee, args: node.parameters.map(() => valued(refused())), at: node };
  const compile = (): unknown =>
    withParametersBound(application, (scope) => flowOf(node, { scope, yielding: null }));
  inOwnFrame(outer, () => outer.compilation.refusals.attempt(node, compile));
}
