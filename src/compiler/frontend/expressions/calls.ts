/** Compiles a call, dispatching on the callee: a function of the model, a built-in, or a method. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { requireCheckable, withResultChecked } from "../scope/cast-checks.js";
import {
  type Application,
  type Binding,
  type Callable,
  type GeneratorValues,
  type Scope,
  valued,
} from "../scope/scope.js";
import { SPREAD_ARGUMENT } from "../source/mistakes.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { bare, isFunctionNode } from "../source/syntax.js";
import {
  counted,
  isUnorderedArray,
  unorderedArray,
  withNonEmptyTest,
} from "../terms/comprehensions.js";
import { undefinedValue } from "../terms/placeholders.js";
import { REFUSED } from "../types/basic.js";
import { NO_TYPE_ARGUMENTS, type TypeArguments } from "../types/reader.js";
import { gather, requireConsumed } from "./collections.js";
import { noteEscape } from "./escape-analysis.js";
import { compileExpr } from "./expressions.js";
import { tableCall } from "./function-tables.js";

export function compileArgument(node: ts.Expression, scope: Scope): Binding {
  const resolved = scope.resolve(node);
  if (resolved?.kind === "parameters" || resolved?.kind === "function") return resolved;
  return valued(compileExpr(node, scope));
}

/** Compiles each argument by `compile`, except that those of a rest parameter become one array. */
export function argumentsOf(
  node: ts.CallExpression,
  callee: Callable,
  scope: Scope,
  compile = (argument: ts.Expression): Binding =>
    scope.compilation.translators.suspended(bare(argument), scope) ??
    compileArgument(argument, scope),
): Binding[] {
  const restAt = callee.node.parameters.findIndex(({ dotDotDotToken }) => dotDotDotToken);
  const single = node.arguments.slice(0, restAt < 0 ? undefined : restAt);
  const spread = single.find(ts.isSpreadElement);
  if (spread) refuse(spread, ...SPREAD_ARGUMENT);
  const args = single.map((argument) => compile(argument));
  if (restAt < 0) return args;
  while (args.length < restAt) args.push(valued(undefinedValue()));
  const others = node.arguments.slice(restAt);
  const value = gather("seq", others, scope);
  for (const argument of others) noteEscape(argument, value.type, scope);
  return [...args, { kind: "value", value, foreign: [[null]], isRest: true }];
}

/** What TypeScript has inferred for the callee's type parameters, as far as that is known. */
export function typeArgumentsOf(
  node: ts.CallExpression,
  callee: Callable,
  scope: Scope,
): TypeArguments {
  if (!callee.node.typeParameters) return NO_TYPE_ARGUMENTS;
  requireCheckable(node, callee, scope);
  if (scope.checker.getResolvedSignature(node)?.declaration !== callee.node)
    return NO_TYPE_ARGUMENTS;
  const found = new Map<ts.Type, Type>();
  for (const [parameter, given] of scope.compilation.generics.argumentsOf(node)) {
    const type = given.flags & ts.TypeFlags.Unknown ? null : scope.readIfClosed(given, node);
    if (type) found.set(parameter, scope.types.toNamed(type));
  }
  return found;
}

/** Whether the callee can be an IR definition. The IR is first-order, so closures are inlined. */
export function canBeDefinition({ callee, args, typeArguments }: Application): boolean {
  const { parameters, typeParameters } = callee.node;
  const hasFunctionDefault = parameters.some(
    ({ initializer }) => initializer && callee.scope.resolve(initializer)?.kind === "function",
  );
  return (
    callee.declaration !== undefined &&
    (typeParameters?.length ?? 0) === (typeArguments?.size ?? 0) &&
    !hasFunctionDefault &&
    args.every((argument) =>
      argument.kind === "value"
        ? !isUnorderedArray(argument.value)
        : argument.kind === "parameters",
    )
  );
}

export function apply(application: Application): Expr {
  const { node, scope } = application.callee;
  const { definitions, translators } = scope.compilation;
  const isInlined = !canBeDefinition(application) || node.asteriskToken;
  return isInlined ? translators.expandValue(application) : definitions.call(application);
}

function yieldedArray(yielded: GeneratorValues): Expr {
  const all = yielded.isOrdered
    ? yielded.answer("list")
    : unorderedArray(counted(yielded.answer("set"), (value) => yielded.answer("count", value)));
  return withNonEmptyTest(all, yielded.answer("any"));
}

/** The array of what `node` yields, if it is a generator. */
export function consumed(node: ts.Expression, scope: Scope): Expr | null {
  const yielded = scope.compilation.translators.yieldedBy(node, scope);
  return yielded && (requireConsumed(node), yieldedArray(yielded));
}

function functionCall(node: ts.CallExpression, callee: Callable, scope: Scope): Expr {
  const args = argumentsOf(node, callee, scope);
  const typeArguments = typeArgumentsOf(node, callee, scope);
  const result = apply({ callee, args, typeArguments, at: node });
  return withResultChecked(result, node, callee, scope);
}

export function compileCall(node: ts.CallExpression, scope: Scope): Expr {
  const { translators } = scope.compilation;
  const yielded = consumed(node, scope);
  if (yielded) return yielded;
  const target = bare(node.expression);
  const callee = scope.resolve(target);
  if (callee?.kind === "function") return functionCall(node, callee, scope);
  const chosen = tableCall(target, scope, (entry) => functionCall(node, entry, scope));
  if (chosen) return chosen;
  if (callee?.kind === "builtin" && callee.name === "update")
    return translators.update(node, scope);
  if (callee?.kind === "builtin") return translators.builtinCall(node, callee.name, scope);
  if (callee || !ts.isPropertyAccessExpression(target)) {
    if (compileExpr(target, scope).type === REFUSED) throw new AlreadyRefused();
    refuse(
      target,
      "function-value",
      "this is not a known function",
      "Call a function by its name.",
    );
  }
  return translators.methodCall(node, target, scope);
}

/** After a call is refused, still reports the errors in its callbacks. */
export function inspectArguments(node: ts.Expression, scope: Scope): void {
  if (!ts.isCallExpression(node)) return;
  for (const argument of node.arguments.map(bare))
    if (isFunctionNode(argument))
      scope.compilation.translators.inspect({ kind: "function", node: argument, scope });
}
