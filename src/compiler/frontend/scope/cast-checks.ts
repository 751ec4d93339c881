/** Inserts run-time checks where TypeScript assumes a literal type, such as `0 | 1`, unproved. */
import path from "node:path";
import { ts } from "ts-morph";
import type { Allowed, Expr } from "../../ir/expr.js";
import { isCallable, unionMembers } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import type { Callable, Scope } from "./scope.js";
import { spanOf } from "../source/syntax.js";
import { allowedBy, ANY } from "../types/literal-types.js";
import { isBottom } from "../types/basic.js";

function checked(value: Expr, allowed: Allowed, at: ts.Node): Expr {
  if (allowed === ANY || isBottom(value.type) || value.kind === "fail") return value;
  if (value.kind === "literal" && allowed.kind === "values" && allowed.values.includes(value.value))
    return value;
  // Check the items one by one, since many rewrites match on a collection literal.
  if (value.kind === "collection" && (allowed.kind === "elements" || allowed.kind === "items")) {
    const ofItem = (i: number): Allowed =>
      "of" in allowed ? allowed.of : (allowed.items[i] ?? ANY);
    return { ...value, items: value.items.map((item, i) => checked(item, ofItem(i), at)) };
  }
  const span = spanOf(at);
  const message = `a value is not of its claimed type at ${path.basename(span.file)}:${span.line}`;
  return { kind: "cast", value, allowed, message, type: value.type, span };
}

function allowedIn(type: ts.Type, scope: Scope, withText = false): Allowed {
  const { checker, generics } = scope.compilation;
  return allowedBy(type, { checker, withText, instancesOf: generics.instancesOf });
}

/** `value`, with a check that it has the type `claim` that the model asserts at `node`. */
export function claimed(value: Expr, claim: ts.Type, node: ts.Node, scope: Scope): Expr {
  return checked(value, allowedIn(claim, scope), node);
}

/** TypeScript gives `{ ...r, [k]: v }` the type of `r`, whatever `v` is. */
export function withKeysChecked(
  record: Expr,
  node: ts.ObjectLiteralExpression,
  scope: Scope,
): Expr {
  const { checker } = scope;
  const fields = new Map<string, Allowed>();
  for (const member of node.properties) {
    if (!ts.isPropertyAssignment(member) || !ts.isComputedPropertyName(member.name)) continue;
    const key = checker.getTypeAtLocation(member.name.expression);
    const keys = unionMembers(checker.getBaseConstraintOfType(key) ?? key);
    const context = checker.getContextualType(node);
    const given = checker.getTypeAtLocation(member.initializer);
    for (const name of keys.flatMap((one) => (one.isLiteral() ? [String(one.value)] : []))) {
      const wanted = context && checker.getNonNullableType(context).getProperty(name);
      const field = wanted ?? checker.getTypeAtLocation(node).getProperty(name);
      const type = field && checker.getTypeOfSymbol(field);
      // A unit type was only inferred from the record's initial value.
      if (!type || type.flags & ts.TypeFlags.Unit || checker.isTypeAssignableTo(given, type))
        continue;
      const allowed = allowedIn(type, scope, true);
      if (allowed !== ANY) fields.set(name, allowed);
    }
  }
  return fields.size > 0 ? checked(record, { kind: "fields", fields: [...fields] }, node) : record;
}

/** Whether the callee's check of `as T`, shared by all its calls, is too weak for this `T`. */
function isCheckTooWeak(call: ts.CallExpression, callee: Callable, scope: Scope): boolean {
  const { generics } = scope.compilation;
  const text = (type: ts.Type): string => JSON.stringify(allowedIn(type, scope));
  return (
    generics.casts(callee.node) &&
    generics
      .argumentsOf(call)
      .some(
        ([parameter, given]) => allowedIn(given, scope) !== ANY && text(parameter) !== text(given),
      )
  );
}

export function withResultChecked(
  result: Expr,
  call: ts.CallExpression,
  callee: Callable,
  scope: Scope,
): Expr {
  if (!isCheckTooWeak(call, callee, scope)) return result;
  return claimed(result, scope.checker.getTypeAtLocation(call), call, scope);
}

/** Refuses such a call if the value escapes the caller's check, through a yield or a callback. */
export function requireCheckable(call: ts.CallExpression, callee: Callable, scope: Scope): void {
  if (!isCheckTooWeak(call, callee, scope)) return;
  const { checker } = scope;
  const result = checker.getTypeAtLocation(call);
  const takesLiterals = (node: ts.Node): boolean =>
    checker
      .getTypeAtLocation(node)
      .getCallSignatures()
      .some(({ parameters }) =>
        parameters.some((one) => allowedIn(checker.getTypeOfSymbol(one), scope) !== ANY),
      );
  const isLater = isCallable(result) || result.getSymbol()?.name === "Generator";
  if (isLater || call.arguments.some(takesLiterals))
    refuse(
      call,
      "unchecked",
      "this function casts to a type parameter that stands for different literal types",
      "Cast to the literal type itself, where the value is made.",
    );
}
