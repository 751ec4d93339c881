/** Inserts run-time checks where TypeScript trusts a literal type, such as `0 | 1`, unproved. */
import path from "node:path";
import { ts } from "ts-morph";
import type { Allowed, Expr } from "../../ir/expr.js";
import { constraintMembers, isCallable } from "../source/checker.js";
import type { ModelProgram } from "../source/program.js";
import { type Refusals, refuse } from "../source/refusals.js";
import type { Callable, Scope } from "./scope.js";
import { spanOf, uncast } from "../source/syntax.js";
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

/** Checks computed fields: TypeScript types `{ ...r, [k]: v }` as `r`, whatever `v` is. */
export function withKeysChecked(
  record: Expr,
  node: ts.ObjectLiteralExpression,
  scope: Scope,
): Expr {
  const { checker } = scope;
  const fields = new Map<string, Allowed>();
  for (const member of node.properties) {
    if (!ts.isPropertyAssignment(member) || !ts.isComputedPropertyName(member.name)) continue;
    const keys = constraintMembers(checker, member.name.expression);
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
  const differs = ([parameter, given]: ts.Type[]): boolean =>
    allowedIn(given, scope) !== ANY && text(parameter) !== text(given);
  return generics.casts(callee.node) && generics.argumentsOf(call).some(differs);
}

export function withResultChecked(
  result: Expr,
  call: ts.CallExpression,
  callee: Callable,
  scope: Scope,
): Expr {
  if (!isCheckTooWeak(call, callee, scope)) return result;
  return claimed(result, scope.typeOf(call), call, scope);
}

/** If the cast check is too weak, refuses a call that passes values by yield or callback. */
export function requireCheckable(call: ts.CallExpression, callee: Callable, scope: Scope): void {
  if (!isCheckTooWeak(call, callee, scope)) return;
  const result = scope.typeOf(call);
  const passesLiterals = call.arguments
    .flatMap((argument) => scope.typeOf(argument).getCallSignatures())
    .flatMap(({ parameters }) => parameters)
    .some((one) => allowedIn(scope.checker.getTypeOfSymbol(one), scope) !== ANY);
  if (isCallable(result) || result.getSymbol()?.name === "Generator" || passesLiterals)
    refuse(
      call,
      "unchecked",
      "this function casts to a type parameter that stands for different literal types",
      "Cast to the literal type itself, where the value is made.",
    );
}

/** Refuses casts that give a function literal types, since only IR values can be checked. */
export function checkFunctionCasts(
  { checker, statements }: ModelProgram,
  refusals: Refusals,
): void {
  const isLiteral = (type: ts.Type): boolean => {
    const isGenerator = type.getSymbol()?.name === "Generator";
    const value = isGenerator ? checker.getTypeArguments(type as ts.TypeReference)[0] : type;
    return allowedBy(value, { checker }) !== ANY;
  };
  const passesLiterals = (type: ts.Type, depth = 0): boolean => {
    const [signature] = type.getCallSignatures();
    const parts = (symbols: readonly ts.Symbol[]): ts.Type[] =>
      symbols.map((one) => checker.getTypeOfSymbol(one));
    if (signature)
      return [signature.getReturnType(), ...parts(signature.parameters)].some(isLiteral);
    const isTable =
      type.flags & ts.TypeFlags.Object &&
      !type.getProperty("toString") &&
      !checker.isArrayLikeType(type);
    const members =
      isTable && depth < 2 ? [...parts(type.getProperties()), type.getStringIndexType()] : [];
    return members.some((member) => member && passesLiterals(member, depth + 1));
  };
  const visit = (node: ts.Node): void => {
    const isChart = ts.isObjectLiteralElement(node) && node.name?.getText() === "chart";
    if (!isChart) ts.forEachChild(node, visit);
    if (!ts.isAssertionExpression(node)) return;
    const [from, written] = [uncast(node), node].map((side) => checker.getTypeAtLocation(side));
    const to =
      written.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never)
        ? checker.getContextualType(node)
        : written;
    if (to && !checker.isTypeAssignableTo(from, to) && (passesLiterals(to) || passesLiterals(from)))
      refusals.add(
        node,
        "unchecked",
        "nothing checks the literal types that this cast gives a function",
        "Declare the function's own types, and cast the values in it.",
      );
  };
  statements.forEach(visit);
}
