/**
 * Unions that JavaScript tells apart by `typeof` or by a string, such as `number | "none"`. In the IR
 * they are tagged: a variant with no field for each string literal, and one with a field for each other member.
 */
import { field, isVariant, literal } from "./build.js";
import type { Expr } from "./expr.js";
import type { Type, UnionType, Variant } from "./types.js";

export type UntaggedType = UnionType & { readonly untagged: true };

/** The discriminant of these unions. No record in one has a field of this name. */
export const TYPEOF = "typeof";

export const TYPE_NAMES = ["boolean", "number", "bigint", "string", "object"] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

export const isUntagged = (type: Type): type is UntaggedType =>
  type.kind === "union" && type.untagged === true;

/** What `typeof` gives for the values of a type that is neither an option nor such a union. */
export function typeNameOf(type: Type): TypeName {
  const { kind } = type;
  if (kind === "bool") return "boolean";
  if (type.kind === "int") return type.form ?? "number";
  return kind === "string" || kind === "enum" ? "string" : "object";
}

export const typeNameIn = ({ fields: [only] }: Variant): TypeName =>
  only ? typeNameOf(only.type) : "string";

/** The type that a variant stands for. */
export const memberType = ({ tag, fields: [only] }: Variant, { span }: UnionType): Type =>
  only?.type ?? { kind: "enum", name: "", span, members: [tag] };

/** What `value` holds. Partial unless it is of this variant, or the variant is a string literal. */
export function memberOf(value: Expr, variant: Variant): Expr {
  const [only] = variant.fields;
  if (only) return field(value, only.name, only.type);
  return literal(variant.tag, memberType(variant, value.type as UnionType));
}

/** For each variant, the test that `value` is of it, and what `value` then holds. */
export const membersOf = (value: Expr): { variant: Variant; test: Expr; member: Expr }[] =>
  (value.type as UnionType).variants.map((variant) => ({
    variant,
    test: isVariant(value, variant.tag),
    member: memberOf(value, variant),
  }));
