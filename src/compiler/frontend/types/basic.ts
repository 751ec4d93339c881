/**
 * Builds and tests IR types, and defines three that exist only during compilation: the bottom type,
 * the error type, and strings of digits.
 */
import {
  componentTypes,
  type Field,
  type Form,
  isDeclared,
  type Missing,
  type RecordType,
  type Type,
  type UnionType,
} from "../../ir/types.js";
import { isUntagged, memberType, typeNameIn } from "../../ir/untagged.js";

/** The bottom type, such as the element type of `[]`. If never widened, it becomes an integer. */
export const NEVER: Type = { kind: "int" };

/** The error type. It fits everywhere, so that a refusal does not cascade. */
export const REFUSED: Type = { kind: "int" };

/** A string of digits, such as a key of a `Record<number, T>`, represented by its integer. */
export const NUMERAL: Type = { kind: "int" };

export type Structure = RecordType | UnionType;
export type MapType = Extract<Type, { kind: "map" }>;

export const mapType = (key: Type, value: Type, form?: Form): MapType => ({
  kind: "map",
  key,
  value,
  ...(form && { form }),
});

/** `of | null`, or `of | undefined` and so on, according to `missing`. */
export function optionType(of: Type, missing?: Missing): Type {
  if (of === REFUSED) return of;
  if (of.kind !== "option") return { kind: "option", of, ...(missing && { missing }) };
  return of.missing === missing ? of : { ...of, missing: "either" };
}

export const orUndefined = (of: Type): Type => optionType(of, "undefined");
export const missingIn = (type: Type): Missing | undefined =>
  type.kind === "option" ? type.missing : undefined;
export const formOf = (type: Type): Form | "bigint" | undefined =>
  "form" in type ? type.form : undefined;
/** What distinguishes types of equal kind and components: null or undefined, and the form. */
export const representationOf = (type: Type): string => missingIn(type) ?? formOf(type) ?? "";
export const mayBeUndefined = (type: Type): boolean => missingIn(type) !== undefined;
export const withoutNull = (type: Type): Type => (type.kind === "option" ? type.of : type);

export const isBottom = (type: Type): boolean => type === NEVER || type === REFUSED;
export const isStructure = (type: Type): type is Structure =>
  type.kind === "record" || (type.kind === "union" && !type.untagged);
export const isArray = ({ kind }: Type): boolean => kind === "seq" || kind === "tuple";
export const isText = (type: Type): boolean => type.kind === "string" || type.kind === "enum";

/** As `sameType`, but distinguishes provisional types from integers, and null from undefined. */
export function identical(a: Type, b: Type): boolean {
  return a === b || (representationOf(a) === representationOf(b) && haveSameParts(a, b));
}

export function haveSameParts(a: Type, b: Type, same = identical): boolean {
  if (a.kind !== b.kind || isDeclared(a)) return false;
  const [left, right] = [componentTypes(a), componentTypes(b)];
  return (
    left.length > 0 && left.length === right.length && left.every((part, i) => same(part, right[i]))
  );
}

export function fieldNamed(fields: readonly Field[], name: string): Field | undefined {
  return fields.find((field) => field.name === name);
}

export function sameNames(a: readonly Field[], b: readonly Field[]): boolean {
  return (
    a.length === b.length && a.every(({ name }, i) => b[i].name === name || fieldNamed(b, name))
  );
}

/** Whether `has` has the same field names as `wants`, but may omit optional ones. */
export function coversNames(has: readonly Field[], wants: readonly Field[]): boolean {
  if (has.length >= wants.length) return sameNames(has, wants);
  return (
    has.every(({ name }) => fieldNamed(wants, name)) &&
    wants.every(({ name, type }) => mayBeUndefined(type) || fieldNamed(has, name))
  );
}

/** Whether `===` is structural on this type. It is on sets and maps, which are interned. */
export function isComparable(type: Type): boolean {
  const inner = withoutNull(type);
  if (isUntagged(inner)) return inner.variants.every((one) => typeNameIn(one) !== "object");
  if (inner.kind === "set" || inner.kind === "map") return !inner.form || inner.form === "bag";
  return !isStructure(inner) && !isArray(inner);
}

export const capitalised = (name: string): string =>
  name.replace(/^./u, (first) => first.toUpperCase());

const MAP_NAMES = { own: "MapOf", dictionary: "Record", native: "Map" };

/** A type as a message shows it. */
export function showType(type: Type): string {
  switch (type.kind) {
    case "bool":
      return "boolean";
    case "int":
      return type === NEVER
        ? "never"
        : type === NUMERAL
          ? "string of digits"
          : (type.form ?? "number");
    case "string":
      return "string";
    case "enum":
      return type.name || type.members.map((member) => JSON.stringify(member)).join(" | ");
    case "record":
      return type.name || `{ ${type.fields.map((field) => field.name).join(", ")} }`;
    case "union":
      if (type.untagged)
        return type.variants.map((one) => showType(memberType(one, type))).join(" | ");
      return type.name || `a union by ${type.discriminant}`;
    case "tuple":
      return `[${type.items.map(showType).join(", ")}]`;
    case "option": {
      const none = type.missing === "either" ? "null | undefined" : (type.missing ?? "null");
      return type.of === NEVER ? none : `${showType(type.of)} | ${none}`;
    }
    case "set":
      return `${type.form ? "Set" : "SetOf"}<${showType(type.of)}>`;
    case "seq":
      return `Array<${showType(type.of)}>`;
    case "map":
      if (type.form === "bag") return `BagOf<${showType(type.key)}>`;
      if (type.form === "unordered") return `Array<${showType(type.value)}>`;
      return `${MAP_NAMES[type.form ?? "own"]}<${showType(type.key)}, ${showType(type.value)}>`;
  }
}
