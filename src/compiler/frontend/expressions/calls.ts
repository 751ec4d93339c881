/** Decides what a call is: of the model's own function, of a built-in one, or of a method. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { compileOwner } from "./access.js";
import { claimed, requireCheckable, withResultChecked } from "../scope/casts.js";
import { compileExpr, refuseText, refuseUnsupported } from "./expressions.js";
import { expandValue, inspect } from "../statements/functions.js";
import { arrayMethod } from "../library/arrays.js";
import { builtinCall } from "../library/builtins.js";
import { Call } from "../library/call.js";
import { mapMethod } from "../library/maps.js";
import { setMethod } from "../library/sets.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import { bare, isFunctionNode } from "../source/syntax.js";
import { isText, NEVER, REFUSED, showType } from "../types/basic.js";
import { NO_TYPE_ARGUMENTS, type TypeArguments } from "../types/reader.js";

import { widens } from "../types/widening.js";

export function compileArgument(node: ts.Expression, scope: Scope): Binding {
  const meaning = scope.meaningOf(node);
  if (meaning?.kind === "parameters" || meaning?.kind === "function") return meaning;
  return valued(compileExpr(node, scope));
}

export function argumentsOf(node: ts.CallExpression, scope: Scope): Binding[] {
  const spread = node.arguments.find(ts.isSpreadElement);
  if (spread) refuse(spread, "unsupported", "arguments cannot be spread here", "Pass each one.");
  return node.arguments.map((argument) => compileArgument(argument, scope));
}

/** What TypeScript has inferred for the callee's type parameters, as far as that is known. */
export function typeArgumentsOf(
  node: ts.CallExpression,
  callee: Callable,
  scope: Scope,
): TypeArguments {
  const { checker } = scope;
  const declared = callee.node.typeParameters;
  if (!declared) return NO_TYPE_ARGUMENTS;
  requireCheckable(node, callee, scope);
  const signature = checker.getResolvedSignature(node);
  const isOwn = signature?.declaration === callee.node;
  const inferred = (isOwn && checker.getTypeArgumentsForResolvedSignature(signature)) || [];
  const found = new Map<ts.Type, Type>();
  inferred.forEach((argument, i) => {
    const type = argument.flags & ts.TypeFlags.Unknown ? null : scope.readIfClosed(argument, node);
    if (type) found.set(checker.getTypeAtLocation(declared[i]), scope.types.settle(type));
  });
  return found;
}

/** Whether a call can stay a call. The targets have no functions as values, so others are expanded. */
export function canBeDefinition(
  callee: Callable,
  args: readonly Binding[],
  typeArguments: TypeArguments,
): boolean {
  const { parameters, typeParameters } = callee.node;
  const hasFunctionDefault = parameters.some(
    ({ initializer }) => initializer && callee.scope.meaningOf(initializer)?.kind === "function",
  );
  return (
    callee.declaration !== undefined &&
    (typeParameters?.length ?? 0) === typeArguments.size &&
    !hasFunctionDefault &&
    args.every((argument) => argument.kind !== "function")
  );
}

export function apply(
  callee: Callable,
  args: readonly Binding[],
  at: ts.Node,
  typeArguments = NO_TYPE_ARGUMENTS,
): Expr {
  if (!canBeDefinition(callee, args, typeArguments) || callee.node.asteriskToken)
    return expandValue(callee, args, at, typeArguments);
  return callee.scope.compilation.definitions.call(callee, args, typeArguments, at);
}

export function compileCall(node: ts.CallExpression, scope: Scope): Expr {
  const target = bare(node.expression);
  const callee = scope.meaningOf(target);
  if (callee?.kind === "function") {
    const result = apply(
      callee,
      argumentsOf(node, scope),
      node,
      typeArgumentsOf(node, callee, scope),
    );
    return withResultChecked(result, node, callee, scope);
  }
  if (callee?.kind === "builtin") return builtinCall(new Call(node, callee.name, scope));
  if (callee || !ts.isPropertyAccessExpression(target)) {
    if (compileExpr(target, scope).type === REFUSED) throw new AlreadyRefused();
    refuse(
      target,
      "function-value",
      "this is not a known function",
      "Call a function by its name.",
    );
  }
  const call = new Call(node, target.name.text, scope);
  const filled = call.name === "fill" && filledArray(call, bare(target.expression));
  if (filled) return filled;
  const owner = compileOwner(target, scope);
  const { type } = owner;
  if (type === REFUSED) throw new AlreadyRefused();
  if (type === NEVER) return owner;
  if (type.kind === "set") return setMethod(owner, call);
  if (type.kind === "map") return mapMethod(owner, type, call);
  if (type.kind === "seq" || type.kind === "tuple") return arrayMethod(owner, call);
  if (isText(type)) return refuseText(target.name);
  return refuseUnsupported(target.name, `calling ${call.name} on ${showType(type)}`);
}

/** `Array(n).fill(x)`, which changes only an array that nothing else can see. */
function filledArray(fill: Call, owner: ts.Expression): Expr | null {
  if (!ts.isCallExpression(owner) && !ts.isNewExpression(owner)) return null;
  const callee = fill.scope.meaningOf(owner.expression);
  if (callee?.kind !== "builtin" || callee.name !== "Array") return null;
  if (owner.arguments?.length !== 1 || fill.count !== 1) return null;
  const { scope, node } = fill;
  const filled = fill.repeated(owner.arguments[0]);
  if (owner.typeArguments) return filled;
  // Without a type argument this is an any[], which TypeScript lets stand for every array.
  const context = scope.checker.getContextualType(node);
  const wanted = context && !ts.isCallExpression(node.parent) && scope.readIfClosed(context, node);
  if (wanted && widens(filled.type, wanted)) {
    const element = context.getNonNullableType().getNumberIndexType();
    const given = scope.checker.getTypeAtLocation(fill.argument(0));
    const isShown =
      element &&
      !scope.checker.isTupleType(context) &&
      scope.checker.isTypeAssignableTo(given, element);
    return isShown ? filled : claimed(filled, context, node, scope);
  }
  return refuse(
    owner,
    "unchecked",
    "this array has elements of any type",
    "Write Array<T>(n).fill(x).",
  );
}

/** After a refusal of a call, reports the faults in the callbacks that it was given. */
export function inspectArguments(node: ts.Expression, scope: Scope): void {
  if (!ts.isCallExpression(node)) return;
  for (const argument of node.arguments.map(bare))
    if (isFunctionNode(argument)) inspect({ kind: "function", node: argument, scope });
}
