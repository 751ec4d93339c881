/** Finds a method by the type of its owner. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import { compileOwner } from "../expressions/access.js";
import { refuseText, refuseUnsupported } from "../expressions/expressions.js";
import { claimed } from "../scope/casts.js";
import type { Scope } from "../scope/scope.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { bare } from "../source/syntax.js";
import { isText, NEVER, REFUSED, showType } from "../types/basic.js";
import { widens } from "../types/widening.js";
import { arrayMethod } from "./arrays.js";
import { Call } from "./call.js";
import { mapMethod } from "./maps.js";
import { setMethod } from "./sets.js";

export function methodCall(
  node: ts.CallExpression,
  target: ts.PropertyAccessExpression,
  scope: Scope,
): Expr {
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
