/** Compiles `?.`, `??` and default values to operations on the IR's option type. */
import { ts } from "ts-morph";
import { collection, ifThen, isLiteral, isNull, literal, op, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { type Scope, valued } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { bare } from "../source/syntax.js";
import { coerce, present, unifyMixed } from "../terms/coerce.js";
import { presenceOf } from "../terms/optional-lookups.js";
import { missingIn, optionType, orUndefined, withoutNull } from "../types/basic.js";
import { isConsumed, isUnordered } from "./collections.js";
import { compileExpr } from "./expressions.js";
import { noteEscape } from "./escape-analysis.js";

export interface Link {
  readonly base: ts.Expression;
  readonly token: ts.Node;
}

/** The base of each `?.` in a chain, from left to right. */
function linksOf(node: ts.Expression): Link[] {
  const links: Link[] = [];
  for (let link = node; ts.isOptionalChain(link); link = link.expression)
    if (!ts.isNonNullExpression(link) && link.questionDotToken)
      links.unshift({ base: bare(link.expression), token: link.questionDotToken });
  return links;
}

/** The first `?.` of `node` whose base has not yet been tested. */
export const unopenedLink = (node: ts.Expression, scope: Scope): Link | undefined =>
  linksOf(node).find(({ token }) => !scope.bound(token));

export const isUnopenedChain = (node: ts.Expression, scope: Scope): boolean =>
  !!unopenedLink(node, scope);

export function optionalChain(node: ts.Expression, scope: Scope): Expr {
  const links = linksOf(node);
  const chain = scope.child();
  const from = (index: number): Expr => {
    if (index === links.length) return compileExpr(node, chain);
    const { base, token } = links[index];
    return share(compileExpr(base, chain), "found", (found) => {
      const unwrapped = valued(present(found));
      for (const known of [base, token]) chain.bind(known, unwrapped);
      const value = from(index + 1);
      if (found.type.kind !== "option") return value;
      const type = orUndefined(value.type);
      return ifThen(isNull(found), literal(null, type), coerce(value, type));
    });
  };
  return from(0);
}

/** `value ?? fallback`. */
export function orElse(value: Expr, fallback: Expr, scope: Scope): Expr {
  if (value.type.kind !== "option") return value;
  if (isLiteral(fallback, null))
    return coerce(value, optionType(value.type.of, missingIn(fallback.type)));
  const [{ type }] = unifyMixed(scope.types, [present(value), fallback]);
  const presence = presenceOf(value);
  if (presence)
    return ifThen(presence.isThere, coerce(presence.value, type), coerce(fallback, type));
  if (type.kind !== "option")
    return op("orElse", type, coerce(value, optionType(type)), coerce(fallback, type));
  return share(coerce(value, type), "found", (found) =>
    ifThen(isNull(found), coerce(fallback, type), found),
  );
}

/** `left ?? right`. Where the result is only iterated, `[]` may stand for an empty set or map. */
export function coalesced(node: ts.BinaryExpression, scope: Scope): Expr {
  const [value, right] = [compileExpr(node.left, scope), bare(node.right)];
  const type = withoutNull(value.type);
  const isEmpty = ts.isArrayLiteralExpression(right) && right.elements.length === 0;
  const standsIn = isEmpty && isUnordered({ ...value, type }) && isConsumed(node);
  return orElse(value, standsIn ? collection(type, []) : compileExpr(node.right, scope), scope);
}

/** Applies the default of a parameter or pattern element, which replaces undefined but not null. */
export function orDefault(value: Expr, written: ts.Expression, scope: Scope): Expr {
  const missing = missingIn(value.type);
  if (missing === "either")
    refuse(
      written,
      "undefined",
      "this default applies to undefined, which cannot be told from null here",
      "Use ??, which applies to both.",
    );
  if (!missing) return value;
  const fallback = compileExpr(written, scope);
  noteEscape(written, fallback.type, scope);
  return isLiteral(value, null) ? fallback : orElse(value, fallback, scope);
}
