/** Resolves a call of a factory, such as `move("a")` for `const move = (from) => (s) => …`. */
import { ts } from "ts-morph";
import { type Definition, withLets } from "../../ir/build.js";
import { argumentsOf, typeArgumentsOf } from "../expressions/calls.js";
import { isCallable } from "../source/checker.js";
import { CAPTURES_MUTABLE } from "../source/mistakes.js";
import { argumentFor, checkSignature } from "./functions.js";
import { declare } from "../expressions/patterns.js";
import { mayChange } from "../expressions/access-paths.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { refuse } from "../source/refusals.js";
import { declaredBy, type FunctionNode, isFunctionNode } from "../source/syntax.js";
import { evaluatorOf } from "./partial-evaluation/evaluator.js";
import { initialValue } from "./statements.js";
import { noteOperand, withOperands } from "../expressions/evaluated-operands.js";
import { trueAfter } from "../terms/throws/slicer.js";
import type { Expr } from "../../ir/expr.js";

export function onlyResult(node: FunctionNode): ts.Expression | undefined {
  const body = plainBody(node);
  return body?.constants.length === 0 ? body.result : undefined;
}

/** Whether an argument needs partial evaluation: it builds a string, or is a table of functions. */
function needsEvaluator(argument: ts.Expression, { checker }: Scope): boolean {
  const isStaticOnly = (node: ts.Node): boolean =>
    ts.isTemplateExpression(node) ||
    (ts.isBinaryExpression(node) &&
      !!(checker.getTypeAtLocation(node).flags & ts.TypeFlags.String)) ||
    (ts.isObjectLiteralExpression(node) &&
      checker
        .getTypeAtLocation(node)
        .getProperties()
        .some((one) => isCallable(checker.getTypeOfSymbol(one))));
  return !isFunctionNode(argument) && someNode(argument, isStaticOnly);
}

/** Matches a body that consists of constant declarations and one `return`. */
function plainBody({
  body,
}: FunctionNode): { constants: ts.VariableDeclaration[]; result: ts.Expression } | null {
  if (!body || !ts.isBlock(body)) return body ? { constants: [], result: body } : null;
  const [first, last] = [body.statements.slice(0, -1), body.statements.at(-1)];
  const lists = first.filter(ts.isVariableStatement).map((one) => one.declarationList);
  const areConstants =
    lists.length === first.length && lists.every(({ flags }) => flags & ts.NodeFlags.Const);
  const result = areConstants && last && ts.isReturnStatement(last) && last.expression;
  return result ? { constants: lists.flatMap(({ declarations }) => declarations), result } : null;
}

/**
 * Binds a declaration's names by substitution, since a closure has no body to hold a `let`. Returns
 * the expressions that JavaScript evaluates, so that their throws can be preserved.
 */
function bindByName(
  declaration: ts.ParameterDeclaration | ts.VariableDeclaration,
  given: Binding,
  scope: Scope,
  at: ts.Node = declaration,
): Expr[] {
  const { mutations } = scope.compilation;
  const names = declaredBy(declaration);
  const isChanging = names.some((one) => mutations.isMutable(one));
  if (isChanging || (given.kind === "value" && mayChange(given.value)))
    refuse(at, ...CAPTURES_MUTABLE);
  if (ts.isIdentifier(declaration.name) && given.kind !== "generator") {
    scope.bind(declaration, given);
    return given.kind === "value" ? [given.value] : [];
  }
  const lets: Definition[] = [];
  declare(declaration, given, scope, lets);
  for (const name of names) {
    const part = scope.lookup(name);
    if (part?.kind === "value") scope.bind(name, valued(withLets(lets, part.value)));
  }
  return [withLets(lets, trueAfter([]))];
}

/** Beta-reduces a factory that only returns a function. */
function substituted(call: ts.CallExpression, factory: Callable, scope: Scope): Callable | null {
  const body = plainBody(factory.node);
  if (!body) return null;
  checkSignature(factory.node, scope.checker);
  const inner = factory.scope.child(typeArgumentsOf(call, factory, scope), scope.isLoading);
  const args = argumentsOf(call, factory, scope);
  const values = [
    ...factory.node.parameters.flatMap((one, i) =>
      bindByName(one, argumentFor(one, args[i], inner), inner, call.arguments[i]),
    ),
    ...body.constants.flatMap((one) => bindByName(one, initialValue(one, inner), inner)),
  ];
  const [made, operands] = withOperands(body.result, inner, () => inner.resolve(body.result));
  // The factory evaluates these eagerly, even if the returned function is never called.
  if (!scope.isLoading) noteOperand(call, trueAfter([...values, ...operands]));
  return made?.kind === "function" ? made : null;
}

/** Whether substitution suffices, which keeps the arguments symbolic instead of evaluating them. */
function isSimple(call: ts.CallExpression, { node }: Callable, scope: Scope): boolean {
  return (
    !!onlyResult(node) &&
    call.arguments.length >= node.parameters.length &&
    node.parameters.every(({ name }) => ts.isIdentifier(name)) &&
    !call.arguments.some((one) => needsEvaluator(one, scope))
  );
}

/** The function that `call` returns, if it is one of the model's own. */
export function functionFromFactory(call: ts.CallExpression, scope: Scope): Callable | null {
  const { expression } = call;
  if (ts.isPropertyAccessExpression(expression) && !ts.isIdentifier(expression.expression))
    return null;
  const factory = scope.resolve(expression);
  if (factory?.kind !== "function" || factory.node.asteriskToken) return null;
  if (!isCallable(scope.typeOf(call))) return null;
  const plain =
    (!scope.isLoading || isSimple(call, factory, scope)) && substituted(call, factory, scope);
  if (plain && scope.isLoading)
    for (const node of call.arguments) evaluatorOf(scope).note({ node, scope });
  if (plain) return plain;
  // Results of partial evaluation are validated against the loaded model. That is impossible for a
  // call that is made during a step.
  if (!scope.isLoading)
    refuse(
      call,
      "function-value",
      "this function is chosen while the model runs",
      "Make it once, in a constant at the top of the file; or let the factory only return it.",
    );
  const { node, scope: inner } = evaluatorOf(scope).value({ node: call, scope }, true);
  const made = ts.isCallExpression(node) ? null : inner.resolve(node);
  return made?.kind === "function" ? made : null;
}
