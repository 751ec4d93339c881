/** Compiles unary and binary operators. */
import { ts } from "ts-morph";
import { isAssignment } from "../../../support/typescript/nodes.js";
import {
  and,
  bool,
  ifThen,
  int,
  integerOf,
  isLiteral,
  isOp,
  isVariant,
  literal,
  not,
  op,
  or,
} from "../../ir/build.js";
import type { Expr, Op } from "../../ir/expr.js";
import { BIGINT, BOOL, INT, isBigint, type Type } from "../../ir/types.js";
import { coerce, unify } from "../terms/coerce.js";
import {
  asInteger,
  compileCondition,
  compileExpr,
  compileInteger,
  refuseMutation,
  refuseUnsupported,
} from "./expressions.js";
import {
  BIT_OPERATORS,
  bitOperation,
  compileTruncated,
  complement,
  convertedInteger,
  quotientOf,
} from "./integers.js";
import { errorTest } from "./caught-errors.js";
import { comparedInfinity } from "./infinities.js";
import { hasMember } from "./object-keys.js";
import { comparedQuotient, exactQuotient } from "./quotients.js";
import { coalesced } from "./nullish.js";
import { andValue, orValue } from "./truthiness.js";
import { isTested } from "../source/contexts.js";
import { nonEmptyTestOf } from "../terms/comprehensions.js";
import { isMissing, nullableLookup, presenceOf } from "../terms/optional-lookups.js";
import { storageFault } from "../types/storable.js";
import { refused } from "../terms/placeholders.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import {
  isBottom,
  isComparable,
  isText,
  missingIn,
  NUMERAL,
  withoutNull,
  REFUSED,
} from "../types/basic.js";
import { parsed, stringOperator } from "./strings.js";
import { uninherited } from "./built-keys.js";
import { bare, isBinary } from "../source/syntax.js";
import { isUntagged } from "../../ir/untagged.js";
import { hasTypeName, isLiteralText } from "./typeof.js";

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
  return known === null ? op("neg", operand.type, operand) : literal(0 - known, operand.type);
}

/** `Number(value)`. */
export function numberOf(value: Expr, at: ts.Node): Expr {
  if (value.type.kind === "bool") return ifThen(value, int(1), int(0));
  if (isText(value.type)) return parsed(value);
  return value.type === NUMERAL
    ? { ...value, type: INT }
    : convertedInteger(asInteger(value, at), false);
}

/** Applies the operator `sign` to integers or strings. Null for any other operator. */
export function arithmetic(sign: ts.SyntaxKind, a: Expr, b: Expr, at: ts.Node): Expr | null {
  // A refused operand could have been a number or a string.
  if (sign === Kind.PlusToken && [a.type, b.type].includes(REFUSED)) return refused();
  if (sign === Kind.SlashToken) return quotientOf(a, b, at);
  const onBits = BIT_OPERATORS[sign];
  if (onBits) return bitOperation(onBits, asInteger(a, at), asInteger(b, at));
  const found = ON_INTEGERS[sign];
  if (!found) return null;
  const onStrings = stringOperator(sign, a, b, at);
  if (onStrings) return onStrings;
  if (found[0] === "pow" && (integerOf(b) ?? 0) < 0)
    refuse(at, "fraction", "a negative exponent gives a fraction", "Multiply the other side.");
  const [name, gives] = found;
  const type = gives === INT && (isBigint(a.type) || isBigint(b.type)) ? BIGINT : gives;
  return emptinessTest(name, a, b) ?? op(name, type, asInteger(a, at), asInteger(b, at));
}

/** Rewrites `[...g(s)].length > 0` and the like to the cheaper test whether `g` yields anything. */
function emptinessTest(relation: Op, length: Expr, bound: Expr): Expr | null {
  const hasAny = nonEmptyTestOf(length);
  const test = `${relation} ${integerOf(bound)}`;
  if (hasAny && ["gt 0", "ge 1"].includes(test)) return hasAny;
  return hasAny && ["eq 0", "le 0", "lt 1"].includes(test) ? not(hasAny) : null;
}

function logical(node: ts.BinaryExpression, scope: Scope): Expr {
  const isAnd = node.operatorToken.kind === Kind.AmpersandAmpersandToken;
  const [connective, sides] = [isAnd ? and : or, [node.left, node.right]];
  if (isTested(node)) return connective(...sides.map((side) => compileCondition(side, scope)));
  const [left, right] = sides.map((side) => compileExpr(side, scope));
  if ([left, right].every(({ type }) => type.kind === "bool" || isBottom(type)))
    return connective(coerce(left, BOOL), coerce(right, BOOL));
  return (isAnd ? andValue : orValue)(left, right, node.left, scope);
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
      return numberOf(compileExpr(node.operand, scope), node.operand);
    case Kind.TildeToken:
      return complement(node.operand, scope);
    default:
      return refuseMutation(node);
  }
}

export function binary(node: ts.BinaryExpression, scope: Scope): Expr {
  const { left, right, operatorToken } = node;
  const { kind } = operatorToken;
  // The left side has been hoisted as a statement.
  if (kind === Kind.CommaToken && scope.bound(bare(left))) return compileExpr(right, scope);
  const compared =
    comparedInfinity(node, scope, (a, b) => arithmetic(kind, a, b, node) as Expr) ??
    comparedQuotient(node, scope);
  if (compared) return compared;
  if (BIT_OPERATORS[kind])
    return arithmetic(
      kind,
      compileTruncated(left, scope),
      compileTruncated(right, scope),
      node,
    ) as Expr;
  if (ON_INTEGERS[kind] || kind === Kind.SlashToken) {
    const [a, b] = [compileExpr(left, scope), compileExpr(right, scope)];
    const exact = kind === Kind.SlashToken ? exactQuotient(a, b, scope) : null;
    const value = exact ?? arithmetic(kind, a, b, node);
    // Of a chain of `+`, only the whole can become a key.
    return isBinary(node.parent, "+") ? (value as Expr) : uninherited(value as Expr, scope);
  }
  switch (kind) {
    case Kind.AmpersandAmpersandToken:
    case Kind.BarBarToken:
      return logical(node, scope);
    case Kind.QuestionQuestionToken:
      return coalesced(node, scope);
    case Kind.EqualsEqualsEqualsToken:
    case Kind.EqualsEqualsToken:
      return comparison(node, kind === Kind.EqualsEqualsToken, scope);
    case Kind.ExclamationEqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
      return not(comparison(node, kind === Kind.ExclamationEqualsToken, scope));
    case Kind.InstanceOfKeyword:
      return errorTest(node, scope) ?? refuseUnsupported(operatorToken, "instanceof");
    case Kind.InKeyword:
      return hasMember(right, left, scope);
    default:
      if (isAssignment(node)) refuseMutation(node);
      return refuseUnsupported(operatorToken, `the operator ${operatorToken.getText()}`);
  }
}

function comparison(node: ts.BinaryExpression, loose: boolean, scope: Scope): Expr {
  if (ts.isTypeOfExpression(node.left) && ts.isStringLiteralLike(node.right))
    return hasTypeName(compileExpr(node.left.expression, scope), node.right.text, node.left);
  const [left, right] = [compileExpr(node.left, scope), compileExpr(node.right, scope)];
  // `==` does not distinguish null from undefined.
  const plain = (side: Expr): Expr =>
    loose && side.type.kind === "option" && !presenceOf(side)
      ? coerce(side, { kind: "option", of: side.type.of })
      : side;
  if (loose && isLiteral(right, null)) return isMissing(left);
  if (
    loose &&
    !isLiteral(left, null) &&
    [left, right].some(({ type }) => isUntagged(withoutNull(type)))
  )
    refuse(
      node.operatorToken,
      "mixed-types",
      "this may turn a string into a number",
      "Use === or !==.",
    );
  return emptinessTest("eq", left, right) ?? strictlyEqual(plain(left), plain(right), node, scope);
}

/** Structural equality. */
export function equalValues(a: Expr, b: Expr, scope: Scope): Expr {
  const [ours, theirs] = [missingIn(a.type), missingIn(b.type)];
  const lookup = ours === "either" && isLiteral(b, null) && nullableLookup(a);
  if (lookup) return theirs ? not(lookup.isThere) : and(lookup.isThere, isMissing(lookup.value));
  const areOptions = a.type.kind === "option" && b.type.kind === "option";
  const hasLiteral = isLiteral(a, null) || isLiteral(b, null);
  if (areOptions && (ours === "either" || theirs === "either" || (ours !== theirs && !hasLiteral)))
    refuse(
      undefined,
      "undefined",
      "this comparison tells null from undefined, and a model keeps only one of them",
      "Compare with == null, or write (x ?? null).",
    );
  if (hasLiteral)
    return areOptions && ours !== theirs ? bool(false) : isMissing(isLiteral(b, null) ? a : b);
  const [presence, other] = presenceOf(a) ? [presenceOf(a), b] : [presenceOf(b), a];
  if (presence && other.type.kind !== "option")
    return and(presence.isThere, equalValues(presence.value, other, scope));
  const [tag, text] = a.kind === "literal" ? [b, a] : [a, b];
  const isMember = isLiteralText(tag, text);
  if (isMember) return isMember;
  if (isOp(tag, "tagOf") && text.kind === "literal" && typeof text.value === "string") {
    const [base] = tag.args;
    const known =
      base.type.kind === "union" && base.type.variants.some((v) => v.tag === text.value);
    return known ? isVariant(base, text.value) : bool(false);
  }
  const sides = unify(scope.types, [a, b]);
  const fault = storageFault(withoutNull(sides[0].type));
  if (fault) throw fault;
  return op("eq", BOOL, ...sides);
}

/** `===`, refused where it would compare identities. Sets and maps are interned, so are allowed. */
export function strictlyEqual(a: Expr, b: Expr, at: ts.Node, scope: Scope): Expr {
  const isCollection = ({ type }: Expr): boolean => ["set", "map"].includes(withoutNull(type).kind);
  if (!isComparable(a.type) && !isComparable(b.type))
    refuse(
      at,
      "record-identity",
      "JavaScript compares records and arrays by identity here, and not by contents",
      'To compare contents, use equal(a, b) from "stdform", as in xs.some((x) => equal(x, y)). To tell equal ones apart, compare an id or an index.',
    );
  if (isCollection(a) && isCollection(b)) scope.compilation.identityTests.push(at);
  return equalValues(a, b, scope);
}
