/** Unary and binary operators. */
import { ts } from "ts-morph";
import type { Expr, Op } from "../../ir/expr.js";
import { BOOL, INT, type Type } from "../../ir/types.js";
import {
  and,
  bool,
  int,
  integerOf,
  isLiteral,
  isNull,
  isOp,
  isVariant,
  not,
} from "../terms/build.js";
import { op, or } from "../terms/build.js";
import { unify } from "../terms/coerce.js";
import { asInteger, compileCondition, compileExpr, compileInteger } from "./expressions.js";
import { refuseMutation, refuseUnsupported } from "./expressions.js";
import { coalesce, compileOrNull, isUndefinedTest, mayBeUndefined } from "./nullish.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { isUndefined } from "../source/syntax.js";
import { withoutNull } from "../types/basic.js";

const Kind = ts.SyntaxKind;

const ON_INTEGERS: Partial<Record<ts.SyntaxKind, readonly [Op, Type]>> = {
  [Kind.PlusToken]: ["add", INT],
  [Kind.MinusToken]: ["sub", INT],
  [Kind.AsteriskToken]: ["mul", INT],
  [Kind.PercentToken]: ["rem", INT],
  [Kind.AsteriskAsteriskToken]: ["pow", INT],
  [Kind.LessThanToken]: ["lt", BOOL],
  [Kind.LessThanEqualsToken]: ["le", BOOL],
  [Kind.GreaterThanToken]: ["gt", BOOL],
  [Kind.GreaterThanEqualsToken]: ["ge", BOOL],
};

export function negate(operand: Expr): Expr {
  const known = integerOf(operand);
  return known === null ? op("neg", INT, operand) : int(-known);
}

export function prefix(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  scope: Scope,
): Expr {
  switch (node.operator) {
    case Kind.ExclamationToken:
      return not(compileCondition(node.operand, scope));
    case Kind.MinusToken:
      return negate(compileInteger(node.operand, scope));
    case Kind.PlusToken:
      return compileInteger(node.operand, scope);
    case Kind.TildeToken:
      return refuseUnsupported(node, "the operator ~");
    default:
      return refuseMutation(node);
  }
}

export function binary(node: ts.BinaryExpression, scope: Scope): Expr {
  const { left, right, operatorToken } = node;
  const { kind } = operatorToken;
  const arithmetic = ON_INTEGERS[kind];
  if (arithmetic) {
    const [a, b] = [compileExpr(left, scope), compileExpr(right, scope)];
    if (kind === Kind.AsteriskAsteriskToken) return power(a, b, node);
    return op(...arithmetic, asInteger(a, node), asInteger(b, node));
  }
  switch (kind) {
    case Kind.AmpersandAmpersandToken:
      return and(compileCondition(left, scope), compileCondition(right, scope));
    case Kind.BarBarToken:
      return or(compileCondition(left, scope), compileCondition(right, scope));
    case Kind.QuestionQuestionToken:
      return coalesce(node, scope);
    case Kind.EqualsEqualsEqualsToken:
    case Kind.EqualsEqualsToken:
      return comparison(node, kind === Kind.EqualsEqualsToken, scope);
    case Kind.ExclamationEqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
      return not(comparison(node, kind === Kind.ExclamationEqualsToken, scope));
    case Kind.SlashToken:
      return refuse(
        operatorToken,
        "fraction",
        "/ can give a fraction",
        "Write Math.floor(a / b), Math.trunc(a / b) or Math.ceil(a / b), or multiply the other side.",
      );
    case Kind.InKeyword:
      return refuse(operatorToken, "unsupported", "in is not supported", "Use has, or test a tag.");
    default:
      if (kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment) refuseMutation(node);
      return refuseUnsupported(operatorToken, `the operator ${operatorToken.getText()}`);
  }
}

function power(base: Expr, exponent: Expr, at: ts.Node): Expr {
  if ((integerOf(exponent) ?? 0) < 0)
    refuse(at, "fraction", "a negative exponent gives a fraction", "Multiply the other side.");
  return op("pow", INT, asInteger(base, at), asInteger(exponent, at));
}

function comparison(node: ts.BinaryExpression, loose: boolean, scope: Scope): Expr {
  const sides = [node.left, node.right];
  const [tested, ...others] = sides.filter((side) => !isUndefined(side));
  if (tested && others.length === 0) return isUndefinedTest(tested, loose, scope);
  const [left, right] = sides.map((side) => compileOrNull(side, scope));
  // Undefined is compiled as null, which is right only if the test cannot tell the two apart.
  const confused = (side: ts.Expression, other: Expr): boolean =>
    mayBeUndefined(side, scope) && other.type.kind === "option";
  if (!loose && (confused(sides[0], right) || confused(sides[1], left)))
    refuse(node, "undefined", "one side can be undefined, which is not null", "Write (x ?? null).");
  return strictlyEqual(left, right, node, scope);
}

/** Equality by contents. */
export function equalValues(a: Expr, b: Expr, scope: Scope): Expr {
  if (isLiteral(b, null)) return isNull(a);
  if (isLiteral(a, null)) return isNull(b);
  for (const [tag, text] of [
    [a, b],
    [b, a],
  ]) {
    if (!isOp(tag, "tagOf") || text.kind !== "literal" || typeof text.value !== "string") continue;
    const [base] = tag.args;
    const known =
      base.type.kind === "union" && base.type.variants.some((v) => v.tag === text.value);
    return known ? isVariant(base, text.value) : bool(false);
  }
  return op("eq", BOOL, ...unify(scope.types, [a, b]));
}

/** What `===` means, where that is equality by contents. Equal sets or maps are one object. */
export function strictlyEqual(a: Expr, b: Expr, at: ts.Node, scope: Scope): Expr {
  const byIdentity = ({ type }: Expr): boolean =>
    ["record", "union", "tuple", "seq"].includes(withoutNull(type).kind);
  if (byIdentity(a) && byIdentity(b))
    refuse(
      at,
      "record-identity",
      "JavaScript compares records and arrays by identity here, and not by contents",
      'Use equal(a, b) from "stdform", as in xs.some((x) => equal(x, y)).',
    );
  return equalValues(a, b, scope);
}
