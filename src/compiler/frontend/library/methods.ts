/** Compiles a method call, dispatching on the type of its receiver. */
import { ts } from "ts-morph";
import { over, tupleOf } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { compileOwner } from "../expressions/access.js";
import { compileExpr, refuseMutation, refuseUnsupported } from "../expressions/expressions.js";
import { accessPathOf } from "../expressions/access-paths.js";
import { hasMember } from "../expressions/object-keys.js";
import { isFresh } from "../expressions/escape-analysis.js";
import { MUTATORS } from "../source/mutations.js";
import { claimed } from "../scope/cast-checks.js";
import type { Scope } from "../scope/scope.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { bare } from "../source/syntax.js";
import { formOf, isArray, isStructure, NEVER, REFUSED, showType } from "../types/basic.js";
import { isSubtype } from "../types/subtyping.js";
import { arrayMethod } from "./arrays.js";
import { bagMethod } from "./bags.js";
import { LibraryCall } from "./call.js";
import { mutatorEffect } from "./mutators.js";
import { unorderedArrayMethod } from "./unordered-arrays.js";
import { blankArrayLength, blankIndices, nativeMethod } from "./native-collections.js";
import { mapMethod } from "./maps.js";
import { setMethod } from "./sets.js";
import { joinCall, primitiveMethod, stringMethod } from "./strings.js";
import { isString } from "../expressions/strings.js";
import { uninherited } from "../expressions/built-keys.js";

export function methodCall(
  node: ts.CallExpression,
  target: ts.PropertyAccessExpression,
  scope: Scope,
): Expr {
  const call = new LibraryCall(node, target.name.text, scope);
  const filled = call.name === "fill" && filledArray(call, bare(target.expression));
  if (filled) return filled;
  const owner = (call.name === "join" && listedItems(target, scope)) || compileOwner(target, scope);
  const { type } = owner;
  if (type === REFUSED) throw new AlreadyRefused();
  if (type === NEVER) return owner;
  if (call.name === "hasOwnProperty" && (formOf(type) === "dictionary" || isStructure(type)))
    return hasMember(target.expression, call.argument(0), scope);
  if (call.name === "forEach")
    refuse(
      call.nameNode,
      "loop",
      "forEach gives no result",
      "Make it a statement of its own, or use map or reduce.",
    );
  if (MUTATORS.includes(call.name)) return changedCopy(owner, target.expression, call);
  if (formOf(type) === "native") return nativeMethod(owner, call);
  if (formOf(type) === "unordered") return unorderedArrayMethod(owner, call);
  if (formOf(type) === "bag") return bagMethod(owner, call);
  if (type.kind === "set") return setMethod(owner, call);
  if (type.kind === "map") return mapMethod(owner, type, call);
  if (isArray(type))
    return call.name === "join"
      ? uninherited(joinCall(owner, call), scope)
      : arrayMethod(owner, call);
  if (isString(type)) return uninherited(stringMethod(owner, call), scope);
  const primitive = (type.kind === "int" || type.kind === "bool") && primitiveMethod(owner, call);
  if (primitive) return primitive;
  return refuseUnsupported(target.name, `calling ${call.name} on ${showType(type)}`);
}

/** An array literal as a tuple, so that its items may differ in type, as in `[id, n].join()`. */
function listedItems({ expression }: ts.PropertyAccessExpression, scope: Scope): Expr | null {
  const list = bare(expression);
  if (!ts.isArrayLiteralExpression(list) || list.elements.some(ts.isSpreadElement)) return null;
  return tupleOf(list.elements.map((one) => compileExpr(one, scope)));
}

/** A mutating method in an expression. Allowed only on a fresh value, as in `[...xs].sort(…)`. */
function changedCopy(owner: Expr, written: ts.Expression, call: LibraryCall): Expr {
  if (isFresh(written, call.scope)) return mutatorEffect(owner, call).result();
  if (call.scope.compilation.mutations.isEffect(call.node) && accessPathOf(written, call.scope, []))
    refuseMutation(call.nameNode);
  return refuse(
    call.nameNode,
    "mutation",
    `${call.name} changes a value in place, which is shared with where it came from`,
    "Change it through the draft of update(value, (draft) => { … }), or change a copy such as [...xs].",
  );
}

/** Compiles the idiom `Array(n).fill(x)`. */
function filledArray(fill: LibraryCall, owner: ts.Expression): Expr | null {
  const { scope, node } = fill;
  const length = blankArrayLength(owner, scope);
  if (!length || fill.count !== 1) return null;
  const filled = over("map", "i", blankIndices(length, scope), () => fill.value(0));
  if ((owner as ts.NewExpression).typeArguments) return filled;
  // Without a type argument this is an any[], which is assignable to every array type.
  const context = scope.checker.getContextualType(node);
  const isOpen = !context || /\b(any|unknown)\b/.test(scope.checker.typeToString(context));
  const wanted = !isOpen && scope.readIfClosed(context, node);
  if (!wanted || !context) return filled;
  if (!isSubtype(filled.type, wanted))
    refuse(
      owner,
      "unchecked",
      "this array is filled with a value that its type does not have",
      "Write Array<T>(n).fill(x), and TypeScript will say why.",
    );
  const { checker } = scope;
  const element =
    !checker.isTupleType(context) && context.getNonNullableType().getNumberIndexType();
  const isShown = element && checker.isTypeAssignableTo(scope.typeOf(fill.argument(0)), element);
  return isShown ? filled : claimed(filled, context, node, scope);
}
