/** Compiles `typeof`, and follows TypeScript's narrowing of unions such as `number | "none"`. */
import { ts } from "ts-morph";
import { and, bool, ifThen, literal, not, or, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import {
  isUntagged,
  membersOf,
  memberType,
  typeNameIn,
  typeNameOf,
  type UntaggedType,
} from "../../ir/untagged.js";
import type { Scope } from "../scope/scope.js";
import { typeNameAt, unionMembers } from "../source/checker.js";
import { isTested } from "../source/contexts.js";
import { refuse, unlessRefused } from "../source/refusals.js";
import { isBinary, methodOf, spanOf } from "../source/syntax.js";
import { coerce, present } from "../terms/coerce.js";
import { isMissing } from "../terms/optional-lookups.js";
import { cases, unreachable } from "../terms/placeholders.js";
import { isBottom, NEVER, NUMERAL, withoutNull } from "../types/basic.js";
import { join } from "../types/join.js";
import { comprehensionOf, unorderedArray } from "../terms/comprehensions.js";

const nameOf = (type: Type): string => (type === NUMERAL ? "string" : typeNameOf(type));

function nameIfMissing({ type }: Expr, at: ts.Node): string {
  if (type.kind === "option" && type.missing === "either")
    refuse(
      at,
      "undefined",
      "typeof tells null from undefined, and a model keeps only one of them",
      "Compare with == null, or write typeof (x ?? null).",
    );
  return type.kind === "option" && type.missing ? "undefined" : "object";
}

/** `typeof value === name`. */
export function hasTypeName(value: Expr, name: string, at: ts.Node): Expr {
  const type = withoutNull(value.type);
  if (isBottom(value.type)) return value;
  const ifMissing = ["object", "undefined"].includes(name) && nameIfMissing(value, at) === name;
  if (!isUntagged(type)) {
    const ifThere = nameOf(type) === name;
    if (value.type.kind !== "option" || ifThere === ifMissing) return bool(ifThere);
    return ifMissing ? isMissing(value) : not(isMissing(value));
  }
  return share(value, "value", (whole) => {
    const members = membersOf(present(whole)).filter(({ variant }) => typeNameIn(variant) === name);
    const ifThere = or(bool(false), ...members.map(({ test }) => test));
    return ifMissing ? or(isMissing(whole), ifThere) : and(not(isMissing(whole)), ifThere);
  });
}

/** `typeof value`. */
export function typeName(value: Expr, at: ts.Node, scope: Scope): Expr {
  if (isBottom(value.type)) return value;
  const inner = withoutNull(value.type);
  const there = isUntagged(inner) ? inner.variants.map(typeNameIn) : [nameOf(inner)];
  const missing = value.type.kind === "option" ? [nameIfMissing(value, at)] : [];
  const type = scope.types.enumOf([...missing, ...(inner === NEVER ? [] : there)], spanOf(at));
  return share(value, "value", (whole) =>
    cases(
      type.members.map((name) => ({
        test: hasTypeName(whole, name, at),
        value: literal(name, type),
      })),
      type,
    ),
  );
}

/** `value === text`, for a union that has no variant for all strings. Null for any other value. */
export function isLiteralText(value: Expr, text: Expr): Expr | null {
  const type = withoutNull(value.type);
  if (!isUntagged(type) || text.kind !== "literal" || typeof text.value !== "string") return null;
  if (type.variants.some((one) => memberType(one, type).kind === "string")) return null;
  return share(value, "value", (whole) => {
    const found = membersOf(present(whole)).find(
      ({ member }) => member.kind === "literal" && member.value === text.value,
    );
    return found ? and(not(isMissing(whole)), found.test) : bool(false);
  });
}

/** `each` of what a value of such a union holds. */
export const byMember = (value: Expr, each: (member: Expr) => Expr): Expr =>
  share(
    value,
    "value",
    (whole) =>
      membersOf(whole)
        .map(({ test, member }) => ({ test, result: each(member) }))
        .reduceRight((rest, { test, result }) => ({
          test,
          result: ifThen(test, result, rest.result),
        })).result,
  );

/** What `typeof` may give for a value of the type that is not missing. */
const namesIn = (type: ts.Type): Set<string | undefined> =>
  new Set(unionMembers(type.getNonNullableType()).map(typeNameAt));

/** Whether the value at `node` is only compared, tested or written in a template, which needs no narrowing. */
function isInspected(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isInspected(parent);
  const isSubject = ts.isTypeOfExpression(parent) || ts.isSwitchStatement(parent);
  return isSubject || ts.isTemplateSpan(parent) || isTested(node) || isBinary(parent, "===", "!==");
}

/** A name or field that is declared as such a union may hold just one member, as an inlined argument does. */
function atDeclaredUnion(value: Expr, node: ts.Expression, scope: Scope): Expr {
  const { checker } = scope;
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  const symbol = isName && !isBottom(value.type) && checker.getSymbolAtLocation(node);
  const declared = symbol && checker.getTypeOfSymbol(symbol);
  if (!declared || !declared.isUnion()) return value;
  const names = namesIn(declared);
  if (names.size < 2 || names.has(undefined)) return value;
  const widened = (): Expr => {
    const union = withoutNull(scope.readIfClosed(declared, node) ?? value.type);
    return coerce(value, join(scope.types, [union, value.type]));
  };
  // A field of a tagged union may have another type in each variant.
  const isField = ts.isPropertyAccessExpression(node) && !isInspected(node);
  return isField && namesIn(scope.typeOf(node)).has(nameOf(withoutNull(value.type)))
    ? value
    : (unlessRefused(widened) ?? value);
}

/** The IR type of the one member of `union` that `type` allows. Null if it allows several. */
function onlyMember(union: UntaggedType, type: ts.Type, scope: Scope): Type | null {
  const [name, ...others] = namesIn(type);
  const members = union.variants.filter((one) => typeNameIn(one) === name);
  if (others.length > 0 || members.length === 0) return null;
  const texts = members.map(({ tag }) => tag);
  return members[0].fields[0]?.type ?? scope.types.enumOf(texts, union.span);
}

/** An array or set whose elements a guard has narrowed, as in `xs.filter((x) => x !== "none")`. */
function narrowedElements(value: Expr, node: ts.Expression, scope: Scope): Expr {
  const { type } = value;
  const isListed = type.kind === "map" && type.form === "unordered";
  const union = isListed ? type.value : (type.kind === "seq" || type.kind === "set") && type.of;
  if (!union || !isUntagged(union) || methodOf(node) !== "filter") return value;
  const [element] = scope.checker.getTypeArguments(scope.typeOf(node) as ts.TypeReference);
  const of = element && onlyMember(union, element, scope);
  if (!of) return value;
  if (!isListed) return coerce(value, { ...type, of } as Type);
  const all = comprehensionOf(value);
  return unorderedArray({ ...all, element: coerce(all.element, of) });
}

/** The one member of a union to which TypeScript has narrowed the value at `node`, if it has. */
export function narrowedMember(given: Expr, node: ts.Expression, scope: Scope): Expr {
  const value = isUntagged(withoutNull(given.type)) ? given : atDeclaredUnion(given, node, scope);
  const union = withoutNull(value.type);
  if (!isUntagged(union)) return narrowedElements(value, node, scope);
  if (isInspected(node)) return value;
  const type = scope.typeOf(node);
  if (type.flags & ts.TypeFlags.Never) return unreachable();
  const of = onlyMember(union, type, scope);
  if (!of) return value;
  if (value.type.kind === "option") return coerce(value, { ...value.type, of });
  // The branch of an inlined function that is for another member than its argument.
  const isDead = !isUntagged(given.type) && nameOf(given.type) !== nameOf(of);
  return isDead ? unreachable(of) : coerce(value, of);
}
