/** Constructors of types, and the two types that exist only inside the front end. */
import { componentTypes, type Field, isDeclared, type Type } from "../../ir/types.js";

/** Has no values, as the elements of `[]`. Where nothing says more, it ends up as an integer. */
export const NEVER: Type = { kind: "int" };

/** Of something that was refused. It fits everywhere, so that one fault is reported once. */
export const REFUSED: Type = { kind: "int" };

export const setType = (of: Type): Type => ({ kind: "set", of });
export const seqType = (of: Type): Type => ({ kind: "seq", of });
export const mapType = (key: Type, value: Type): Type => ({ kind: "map", key, value });
export const optionType = (of: Type): Type =>
  of.kind === "option" || of === REFUSED ? of : { kind: "option", of };
export const withoutNull = (type: Type): Type => (type.kind === "option" ? type.of : type);

export const isVoid = (type: Type): boolean => type === NEVER || type === REFUSED;
export const isText = (type: Type): boolean => type.kind === "string" || type.kind === "enum";

/** As `sameType`, but it tells the two types above from integers. */
export function identical(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || isDeclared(a)) return false;
  const [left, right] = [componentTypes(a), componentTypes(b)];
  return (
    left.length > 0 &&
    left.length === right.length &&
    left.every((part, i) => identical(part, right[i]))
  );
}

/** `type` with `change` applied to its parts, unless it is a declared type. */
export function mapComponents(type: Type, change: (part: Type) => Type): Type {
  switch (type.kind) {
    case "option":
    case "set":
    case "seq":
      return { kind: type.kind, of: change(type.of) };
    case "map":
      return mapType(change(type.key), change(type.value));
    case "tuple":
      return { kind: "tuple", items: type.items.map((item) => change(item)) };
    default:
      return type;
  }
}

export function fieldNamed(fields: readonly Field[], name: string): Field | undefined {
  return fields.find((field) => field.name === name);
}

export function sameNames(a: readonly Field[], b: readonly Field[]): boolean {
  return (
    a.length === b.length && a.every(({ name }, i) => b[i].name === name || fieldNamed(b, name))
  );
}

export const capitalised = (name: string): string =>
  name.replace(/^./u, (first) => first.toUpperCase());

/** A type as a message shows it. */
export function showType(type: Type): string {
  switch (type.kind) {
    case "bool":
      return "boolean";
    case "int":
      return type === NEVER ? "never" : "number";
    case "string":
      return "string";
    case "enum":
      return type.name || type.members.map((member) => JSON.stringify(member)).join(" | ");
    case "record":
      return type.name || `{ ${type.fields.map((field) => field.name).join(", ")} }`;
    case "union":
      return type.name || `a union by ${type.discriminant}`;
    case "tuple":
      return `[${type.items.map(showType).join(", ")}]`;
    case "option":
      return type.of === NEVER ? "null" : `${showType(type.of)} | null`;
    case "set":
      return `SetOf<${showType(type.of)}>`;
    case "seq":
      return `Array<${showType(type.of)}>`;
    case "map":
      return `MapOf<${showType(type.key)}, ${showType(type.value)}>`;
  }
}
