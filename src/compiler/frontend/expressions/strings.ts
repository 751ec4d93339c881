/** Compiles templates, the operators on strings, and the conversion of a value to a string. */
import { ts } from "ts-morph";
import { and, at, collection, type Definition, fail, folded, ifThen, int } from "../../ir/build.js";
import { lengthOf, literal, not, op, over, plus, share, shared, withLets } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { codeUnits, decimal, fromCodeUnits, joinText, text, textTest } from "../../ir/text.js";
import { BOOL, INT, seqType, STRING, type Type } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { coerce, present } from "../terms/coerce.js";
import { isMissing, presenceOf } from "../terms/optional-lookups.js";
import { isBottom, isText, NUMERAL, orUndefined, showType } from "../types/basic.js";
import { compileExpr } from "./expressions.js";
import { isNatural } from "../terms/naturals.js";
import { isUntagged } from "../../ir/untagged.js";
import { byMember } from "./typeof.js";
import { indicesOf } from "../terms/first-index.js";

const Kind = ts.SyntaxKind;

/** Whether values of the type are strings in JavaScript. */
export const isString = (type: Type): boolean => isText(type) || type === NUMERAL;

/** The value as a template writes it. `ifMissing` replaces the text for null and undefined. */
export function stringOf(value: Expr, at: ts.Node, ifMissing?: string): Expr {
  const { type } = value;
  if (isString(type) || isBottom(type)) return coerce(value, STRING);
  if (isUntagged(type)) return byMember(value, (member) => stringOf(member, at));
  if (type.kind === "int") return decimal({ ...value, type: INT });
  if (type.kind === "bool") return ifThen(value, text("true"), text("false"));
  if (type.kind !== "option")
    return refuse(
      at,
      "string-operation",
      `a value of type ${showType(type)} is used as a string`,
      'Build the string from its parts, as in `${r.id}:${r.n}` or xs.join(",").',
    );
  if (type.missing === "either" && ifMissing === undefined)
    refuse(
      at,
      "undefined",
      'this may be written "null" or "undefined", and a model keeps only one of them',
      "Write (x ?? null).",
    );
  const missing = text(ifMissing ?? type.missing ?? "null");
  const presence = presenceOf(value);
  if (presence) return ifThen(presence.isThere, stringOf(presence.value, at), missing);
  return share(value, "part", (part) =>
    ifThen(isMissing(part), missing, stringOf(present(part), at)),
  );
}

/** `String(value)`. That of an integer keeps the integer, for `Number` and for a record's keys. */
export const stringCall = (value: Expr, at: ts.Node): Expr =>
  value.type.kind === "int" && !isBottom(value.type)
    ? { ...value, type: NUMERAL }
    : stringOf(value, at);

/** `Number(string)`. Partial unless it is decimal digits, with or without a minus sign. */
export function parsed(string: Expr): Expr {
  const [minus, zero, nine] = ["-", "0", "9"].map((one) => int(one.charCodeAt(0)));
  const isDigit = (unit: Expr): Expr => and(op("ge", BOOL, unit, zero), op("le", BOOL, unit, nine));
  const next = (n: Expr, unit: Expr): Expr =>
    op("add", INT, op("mul", INT, int(10), n), op("sub", INT, unit, zero));
  const lets: Definition[] = [];
  const units = shared(codeUnits(coerce(string, STRING)), "units", lets);
  const first = op("take", units.type, units, int(1));
  const isNegative = shared(
    op("eq", BOOL, first, collection(units.type, [minus])),
    "isNegative",
    lets,
  );
  const digits = shared(
    ifThen(isNegative, op("drop", units.type, units, int(1)), units),
    "digits",
    lets,
  );
  const isInteger = and(
    op("gt", BOOL, lengthOf(digits), int(0)),
    over("all", "unit", digits, isDigit),
  );
  const value = op("mul", INT, ifThen(isNegative, int(-1), int(1)), folded(digits, int(0), next));
  return withLets(lets, ifThen(isInteger, value, fail("this string is not an integer", INT)));
}

export function template({ head, templateSpans }: ts.TemplateExpression, scope: Scope): Expr {
  return templateSpans
    .flatMap((span) => [
      stringOf(compileExpr(span.expression, scope), span.expression),
      text(span.literal.text),
    ])
    .reduce(joinText, text(head.text));
}

const ORDERS: Partial<Record<ts.SyntaxKind, (a: Expr, b: Expr) => Expr>> = {
  [Kind.LessThanToken]: (a, b) => textTest("textLess", a, b),
  [Kind.GreaterThanEqualsToken]: (a, b) => not(textTest("textLess", a, b)),
  [Kind.GreaterThanToken]: (a, b) => textTest("textLess", b, a),
  [Kind.LessThanEqualsToken]: (a, b) => not(textTest("textLess", b, a)),
};

/** Applies `+` or a comparison to strings. Null if JavaScript would apply it to numbers. */
export function stringOperator(sign: ts.SyntaxKind, a: Expr, b: Expr, at: ts.Node): Expr | null {
  const types = [a.type, b.type];
  if (!types.some(isString)) return null;
  if (sign === Kind.PlusToken) return joinText(stringOf(a, at), stringOf(b, at));
  const order = types.every((type) => isString(type) || isBottom(type)) && ORDERS[sign];
  return order ? order(coerce(a, STRING), coerce(b, STRING)) : null;
}

export const character = (unit: Expr): Expr => fromCodeUnits(collection(seqType(INT), [unit]));

/** The character at `index`, or `otherwise` if there is none. */
export function characterOr(units: Expr, index: Expr, otherwise: Expr): Expr {
  return share(index, "i", (i) => {
    const isBelow = op("lt", BOOL, i, lengthOf(units));
    const isInside = isNatural(i) ? isBelow : and(op("ge", BOOL, i, int(0)), isBelow);
    return ifThen(isInside, coerce(character(at(units, i)), otherwise.type), otherwise);
  });
}

export const noCharacter = (): Expr => literal(null, orUndefined(STRING));

/** `string[index]`. Outside the string it is undefined if `isLenient`, and otherwise partial. */
export function characterAt(string: Expr, index: Expr, isLenient: boolean): Expr {
  const units = codeUnits(coerce(string, STRING));
  if (!isLenient) return character(at(units, index));
  return share(units, "units", (all) => characterOr(all, index, noCharacter()));
}

/** What iterating over a string gives: its characters, with each surrogate pair as one. */
export function codePoints(string: Expr): Expr {
  return share(codeUnits(coerce(string, STRING)), "units", (units) => {
    const isHalf = (i: Expr, first: number): Expr =>
      and(
        op("ge", BOOL, at(units, i), int(first)),
        op("lt", BOOL, at(units, i), int(first + 0x400)),
      );
    const isSecondHalf = (i: Expr): Expr =>
      and(
        op("gt", BOOL, i, int(0)),
        op("lt", BOOL, i, lengthOf(units)),
        isHalf(plus(i, -1), 0xd800),
        isHalf(i, 0xdc00),
      );
    const starts = over("filter", "i", indicesOf(units), (i) => not(isSecondHalf(i)));
    return over("map", "i", starts, (i) => {
      const width = ifThen(isSecondHalf(plus(i, 1)), int(2), int(1));
      return fromCodeUnits(op("take", units.type, op("drop", units.type, units, i), width));
    });
  });
}
