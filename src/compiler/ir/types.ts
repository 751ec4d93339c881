/** The types of the IR. They are finite trees: a model has no recursive or generic types left. */
import type { Span } from "../../support/source.js";

/** Something that a model names. The name is the user's own; each target makes it safe. */
export interface Named {
  readonly name: string;
  /** The doc comment as plain text, without its comment marks. */
  readonly doc?: string;
  readonly span: Span;
}

export interface Field extends Named {
  readonly type: Type;
}

/** A union of string literals. */
export interface EnumType extends Named {
  readonly kind: "enum";
  readonly members: readonly string[];
}

/** At least one field. */
export interface RecordType extends Named {
  readonly kind: "record";
  readonly fields: readonly Field[];
}

export interface Variant {
  /** The value of the union's discriminant. */
  readonly tag: string;
  readonly doc?: string;
  /** Without the discriminant. Another variant may have a field of the same name and other type. */
  readonly fields: readonly Field[];
}

/** Records told apart by one field, whose type in each is a single string literal. */
export interface UnionType extends Named {
  readonly kind: "union";
  readonly discriminant: string;
  readonly variants: readonly Variant[];
}

/** One object for each such type, under a name of its own, so `===` compares them. */
export type DeclaredType = EnumType | RecordType | UnionType;

export type Type =
  | { readonly kind: "bool" | "int" | "string" }
  | DeclaredType
  /** At least two items. */
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  /** `T | null`, where T is no option itself. */
  | { readonly kind: "option"; readonly of: Type }
  | { readonly kind: "set" | "seq"; readonly of: Type }
  | { readonly kind: "map"; readonly key: Type; readonly value: Type };

export const BOOL: Type = { kind: "bool" };
export const INT: Type = { kind: "int" };
export const STRING: Type = { kind: "string" };

/** The types that occur directly in `type`. */
export function componentTypes(type: Type): readonly Type[] {
  switch (type.kind) {
    case "record":
      return type.fields.map((field) => field.type);
    case "union":
      return type.variants.flatMap((variant) => variant.fields.map((field) => field.type));
    case "tuple":
      return type.items;
    case "option":
    case "set":
    case "seq":
      return [type.of];
    case "map":
      return [type.key, type.value];
    default:
      return [];
  }
}

export function isDeclared(type: Type): type is DeclaredType {
  return type.kind === "enum" || type.kind === "record" || type.kind === "union";
}

export function sameType(a: Type, b: Type): boolean {
  if (isDeclared(a) || a.kind !== b.kind) return a === b;
  const left = componentTypes(a);
  const right = componentTypes(b);
  return left.length === right.length && left.every((part, i) => sameType(part, right[i]));
}
