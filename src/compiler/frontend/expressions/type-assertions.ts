/** Compiles `x as T` and `x!`. TypeScript checks neither, so each is proved or checked when run. */
import { ts } from "ts-morph";
import { over } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { type Type, typesWithin } from "../../ir/types.js";
import { claimed } from "../scope/cast-checks.js";
import type { Scope } from "../scope/scope.js";
import { resolveAlias } from "../source/checker.js";
import { isRuntimeFile } from "../source/program.js";
import { refuse } from "../source/refusals.js";
import { bare, methodOf } from "../source/syntax.js";
import { coerce, present } from "../terms/coerce.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { formOf } from "../types/basic.js";
import { isSubtype } from "../types/subtyping.js";
import { compileExpr } from "./expressions.js";

const hasUnion = (type: Type): boolean => typesWithin(type).some(({ kind }) => kind === "union");

/** `T` in `Draft<T>`, which only drops `readonly`. */
function draftedBy(node: ts.TypeNode, checker: ts.TypeChecker): ts.Type | null {
  if (!ts.isTypeReferenceNode(node) || !node.typeArguments) return null;
  const alias = resolveAlias(checker, checker.getSymbolAtLocation(node.typeName))
    ?.declarations?.[0];
  const isDraft =
    alias &&
    ts.isTypeAliasDeclaration(alias) &&
    alias.name.text === "Draft" &&
    isRuntimeFile(alias.getSourceFile());
  return isDraft ? checker.getTypeFromTypeNode(node.typeArguments[0]) : null;
}

/** `xs.filter(Boolean) as T[]`, where `T` is the type of those elements that are not missing. */
function withoutMissing(node: ts.AssertionExpression, value: Expr, scope: Scope): Expr | null {
  const [{ checker }, call] = [scope, bare(node.expression)];
  if (!ts.isCallExpression(call) || methodOf(call) !== "filter") return null;
  const [test, target] = [scope.resolve(call.arguments[0]), checker.getTypeFromTypeNode(node.type)];
  if (test?.kind !== "builtin" || test.name !== "Boolean" || !checker.isArrayType(target))
    return null;
  if (value.type.kind !== "seq" || value.type.of.kind !== "option") return null;
  const [given, wanted] = [scope.typeOf(call), target].map((one) => one.getNumberIndexType());
  const isShown = given && wanted && checker.isTypeAssignableTo(given.getNonNullableType(), wanted);
  if (!isShown || checker.isTypeAssignableTo(given, wanted)) return null;
  const kept = over("map", "x", value, present);
  const type = scope.readIfClosed(target, node.type);
  return type ? coerce(kept, scope.types.toNamed(type)) : kept;
}

export function cast(node: ts.AssertionExpression, scope: Scope): Expr {
  const { checker } = scope;
  const value = compileExpr(node.expression, scope);
  if (ts.isConstTypeReference(node.type)) return value;
  const filtered = withoutMissing(node, value, scope);
  if (filtered) return filtered;
  const target = checker.getTypeFromTypeNode(node.type);
  const type = scope.readIfClosed(target, node.type);
  // A variant's type is translated to its whole union, so IR subtyping proves nothing about unions.
  const listed = isUnorderedArray(value) && value.type.kind === "map" ? value.type.value : null;
  if (listed && type?.kind === "seq" && !hasUnion(type) && isSubtype(listed, type.of)) return value;
  // Coercing a dictionary to a record checks the keys.
  const isKeyed = formOf(value.type) === "dictionary" && type?.kind === "record";
  const isWidening = type !== null && !hasUnion(type) && isSubtype(value.type, type);
  const given = checker.getTypeAtLocation(node.expression);
  const isShown = checker.isTypeAssignableTo(given, draftedBy(node.type, checker) ?? target);
  const hasItsValues =
    isKeyed &&
    checker.isTypeAssignableTo(
      given.getStringIndexType() ?? given,
      checker.getTypeOfSymbol(target.getProperties()[0]),
    );
  if (!isWidening && !isShown && !hasItsValues)
    refuse(
      node,
      "unchecked",
      `nothing checks that this value is of type ${node.type.getText()}`,
      "Narrow it with a test, as in if (x !== null) or xs.filter((x) => x !== null), or declare the type where the value is made.",
    );
  const widened = type && !listed ? coerce(value, scope.types.toNamed(type)) : value;
  return isShown ? widened : claimed(widened, target, node, scope);
}

/** `x!` is partial: the plain run throws if `x` is null or undefined. */
export function nonNull(node: ts.NonNullExpression, scope: Scope): Expr {
  if (ts.isOptionalChain(node))
    refuse(node, "unchecked", "! checks nothing inside a chain with ?.", "Use ?. here as well.");
  return present(compileExpr(node.expression, scope));
}
