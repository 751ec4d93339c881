/** The types of the IR. No generic types are left, but a record or union may contain itself. */
import type { Span } from "../../support/source.js";

/** Something that a model names. The name is the user's own; each target makes it safe. */
export interface Named {
  readonly name: string;
  /** The doc comment as plain text, without its comment marks. */
  readonly doc?: string;
  readonly span: Span;
}

/** The items whose names none of `others` has. */
export const notAmong = <T extends Named>(items: readonly T[], others: readonly Named[]): T[] =>
  items.filter(({ name }) => !others.some((other) => other.name === name));

export interface Field extends Named {
  readonly type: Type;
}

/** A union of string literals. */
export interface EnumType extends Named {
  readonly kind: "enum";
  readonly members: readonly string[];
}

interface Structure extends Named {
  /** Whether it contains itself, which it can through options, tuples, sequences and the like. */
  readonly recursive?: true;
}

/** A record has at least one field. */
export interface RecordType extends Structure {
  readonly kind: "record";
  readonly fields: readonly Field[];
}

export interface Variant {
  /** The value of the union's discriminant. */
  readonly tag: string;
  readonly doc?: string;
  /** Excludes the discriminant. Another variant may use a field's name at a different type. */
  readonly fields: readonly Field[];
}

/** Records told apart by one field, whose type in each is a single string literal. */
export interface UnionType extends Structure {
  readonly kind: "union";
  readonly discriminant: string;
  readonly variants: readonly Variant[];
  /** Set if JavaScript's values have no discriminant; see untagged.ts. No target needs it. */
  readonly untagged?: true;
}

/** There is one uniquely named object for each declared type, so `===` compares them. */
export type DeclaredType = EnumType | RecordType | UnionType;

/** The JavaScript value of an empty option, if not null. "either" is never stored or compared. */
export type Missing = "undefined" | "either";

/**
 * How JavaScript represents a map that is not a MapOf: as an object with an index signature, a BagOf,
 * or its own `Map` ("native", as for its own `Set`). One form occurs only in the front end:
 * "unordered", an array in unknown order whose elements are the map's values.
 */
export type Form = "dictionary" | "bag" | "native" | "unordered";

/** `missing` and `form` mean nothing to a target; see analysis/representation.ts. */
export type Type =
  | { readonly kind: "bool" | "string" }
  | { readonly kind: "int"; readonly form?: "bigint" }
  | DeclaredType
  /** A tuple has at least two items. */
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  /** `T | null`, where T is no option itself. */
  | { readonly kind: "option"; readonly of: Type; readonly missing?: Missing }
  | { readonly kind: "set" | "seq"; readonly of: Type; readonly form?: "native" }
  | { readonly kind: "map"; readonly key: Type; readonly value: Type; readonly form?: Form };

export const BOOL: Type = { kind: "bool" };
export const INT: Type = { kind: "int" };
export const BIGINT: Type = { kind: "int", form: "bigint" };
export const STRING: Type = { kind: "string" };
export const setType = (of: Type): Type => ({ kind: "set", of });
export const seqType = (of: Type): Type => ({ kind: "seq", of });

export const isBigint = (type: Type): boolean => type.kind === "int" && type.form === "bigint";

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

/** `type` and all the types that occur in it, at any depth. */
export function typesWithin(type: Type): Type[] {
  const found = new Set([type]);
  for (const one of found) for (const part of componentTypes(one)) found.add(part);
  return [...found];
}

export type RecursiveType = (RecordType | UnionType) & { readonly recursive: true };

export const isRecursive = (type: Type): type is RecursiveType =>
  "recursive" in type && type.recursive === true;

/** `type` with `change` applied to its parts. */
export function mapParts(type: Type, change: (part: Type) => Type): Type {
  const fields = (all: readonly Field[]): Field[] =>
    all.map((field) => ({ ...field, type: change(field.type) }));
  switch (type.kind) {
    case "record":
      return { ...type, fields: fields(type.fields) };
    case "union":
      return {
        ...type,
        variants: type.variants.map((one) => ({ ...one, fields: fields(one.fields) })),
      };
    case "tuple":
      return { ...type, items: type.items.map((item) => change(item)) };
    case "map":
      return { ...type, key: change(type.key), value: change(type.value) };
    default:
      return "of" in type ? { ...type, of: change(type.of) } : type;
  }
}

/** The depth of the type's shallowest value; Infinity if it has no finite value. */
export function leastDepth(type: Type, open: readonly Type[] = []): number {
  if (open.includes(type)) return Infinity;
  const ofAll = (parts: readonly { type: Type }[]): number =>
    1 + Math.max(0, ...parts.map((part) => leastDepth(part.type, [...open, type])));
  if (type.kind === "union") return Math.min(...type.variants.map(({ fields }) => ofAll(fields)));
  if (type.kind === "tuple") return ofAll(type.items.map((item) => ({ type: item })));
  return type.kind === "record" ? ofAll(type.fields) : 0;
}

/** The variant from which to build an arbitrary value of the union without endless recursion. */
export function simplestVariant(union: UnionType): Variant {
  if (!union.recursive) return union.variants[0];
  const depthOf = ({ fields }: Variant): number =>
    Math.max(0, ...fields.map(({ type }) => leastDepth(type, [union])));
  return union.variants.reduce((best, one) => (depthOf(one) < depthOf(best) ? one : best));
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
