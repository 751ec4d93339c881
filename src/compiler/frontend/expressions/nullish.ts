/**
 * `??`, and the few expressions that can be undefined: `a?.b`, `xs.at(i)`, `xs.find(…)` and a
 * `const` that holds one. They are compiled with null for undefined, and so are allowed only where
 * the two cannot be told apart.
 */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import { ifThen, isLiteral, isNull, isOp, literal, op, refused, share } from "../terms/build.js";
import { coerce } from "../terms/coerce.js";
import { compileExpr } from "./expressions.js";
import { refuse } from "../source/refusals.js";
import { type Scope, valued } from "../scope/scope.js";
import { bare, membersOf } from "../source/syntax.js";
import { optionType, REFUSED, withoutNull } from "../types/basic.js";
import { join } from "../types/join.js";

const tolerated = new WeakSet<ts.Node>();

/** Refuses `node`, which can be undefined, unless its place makes that the same as null. */
export function requireNullish(node: ts.Node, what: string): void {
  if (!tolerated.has(node)) refuseUndefined(node, what);
}

export function refuseUndefined(at: ts.Node, what: string): never {
  return refuse(
    at,
    "undefined",
    `${what} can give undefined`,
    "Follow it with ?? null or ?? fallback.",
  );
}

export function mayBeUndefined(node: ts.Expression, scope: Scope): boolean {
  const type = scope.checker.getTypeAtLocation(node);
  return membersOf(type).some((part) => part.flags & ts.TypeFlags.Undefined);
}

/** `node === undefined`, which the IR can answer only if `node` cannot be null as well. */
export function isUndefinedTest(node: ts.Expression, loose: boolean, scope: Scope): Expr {
  const value = compileOrNull(node, scope);
  const mayBeNull = (part: ts.Type): boolean =>
    (part.flags & ts.TypeFlags.Null) !== 0 ||
    (part.isTypeParameter() && (scope.readIfClosed(part, node)?.kind ?? "option") === "option");
  const parts = membersOf(scope.checker.getTypeAtLocation(node));
  if (value.type === REFUSED || (mayBeUndefined(node, scope) && (loose || !parts.some(mayBeNull))))
    return isNull(value);
  return refuse(
    node.parent,
    "undefined",
    "a model has no undefined to tell this value from",
    "Compare with null, write (x ?? null) === null, or test the index against the length.",
  );
}

/** What stands before each `?.` of a chain, from the left. */
function guardedBases(node: ts.Expression): ts.Expression[] {
  const bases: ts.Expression[] = [];
  for (let link = node; ts.isOptionalChain(link); link = link.expression)
    if (!ts.isNonNullExpression(link) && link.questionDotToken)
      bases.unshift(bare(link.expression));
  return bases;
}

/** `xs[i] ?? d` and `xs[i]?.f` are written for an index that may be out of range. */
function refuseGuardedIndex(node: ts.Expression, value: Expr): void {
  if (ts.isElementAccessExpression(bare(node)) && isOp(value, "at") && value.type.kind !== "option")
    refuse(
      node,
      "undefined",
      "an index out of range is an error in a model, and does not give undefined",
      "Write xs.at(i), which counts a negative index from the end, or test i < xs.length.",
    );
}

/** `node`, with null where JavaScript has undefined. */
export function compileOrNull(node: ts.Expression, scope: Scope): Expr {
  const inner = bare(node);
  const bases = guardedBases(inner);
  const chain = bases.length > 0 ? scope.child() : scope;
  const from = (index: number): Expr => {
    const next = bases[index] ?? inner;
    tolerated.add(next);
    // The first base may be a chain of its own, in brackets.
    const value =
      index === 0 && bases.length > 0 ? compileOrNull(next, chain) : compileExpr(next, chain);
    if (index === bases.length) return value;
    refuseGuardedIndex(next, value);
    return share(value, "found", (base) => {
      chain.bind(next, valued(coerce(base, withoutNull(base.type))));
      const rest = from(index + 1);
      if (base.type.kind !== "option") return rest;
      const type = optionType(rest.type);
      return ifThen(isNull(base), literal(null, type), coerce(rest, type));
    });
  };
  return scope.compilation.refusals.attempt(inner, () => from(0), refused);
}

export function coalesce(node: ts.BinaryExpression, scope: Scope): Expr {
  const { left, right } = node;
  const value = compileOrNull(left, scope);
  const fallback = tolerated.has(node) ? compileOrNull(right, scope) : compileExpr(right, scope);
  refuseGuardedIndex(left, value);
  if (value.type.kind !== "option" || isLiteral(fallback, null)) return value;
  const type = join(scope.types, [value.type.of, fallback.type]);
  if (type.kind !== "option")
    return op("orElse", type, coerce(value, optionType(type)), coerce(fallback, type));
  return share(coerce(value, type), "found", (found) =>
    ifThen(isNull(found), coerce(fallback, type), found),
  );
}
