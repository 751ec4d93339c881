/** When every value of one type is also a value of another. */
import type { Field, RecordType, Type, UnionType, Variant } from "../../ir/types.js";
import { fieldNamed, isVoid, sameNames, withoutNull } from "./basic.js";

/** A record or union as variants told apart by `discriminant`, or null if they cannot be. */
export function variantsBy(
  type: RecordType | UnionType,
  discriminant: string,
): readonly Variant[] | null {
  if (type.kind === "union") return type.discriminant === discriminant ? type.variants : null;
  const tags = fieldNamed(type.fields, discriminant)?.type;
  if (tags?.kind !== "enum") return null;
  const fields = type.fields.filter((field) => field.name !== discriminant);
  return tags.members.map((tag) => ({ tag, fields, doc: type.doc }));
}

function fieldsWiden(from: readonly Field[], to: readonly Field[]): boolean {
  return (
    sameNames(from, to) &&
    from.every(({ name, type }) => widens(type, (fieldNamed(to, name) as Field).type))
  );
}

export function widens(from: Type, to: Type): boolean {
  if (from === to || isVoid(from)) return true;
  switch (to.kind) {
    case "option":
      return widens(withoutNull(from), to.of);
    case "string":
      return from.kind === "enum";
    case "enum":
      return from.kind === "enum" && from.members.every((member) => to.members.includes(member));
    case "set":
      return from.kind === "set" && widens(from.of, to.of);
    case "seq":
      if (from.kind === "tuple") return from.items.every((item) => widens(item, to.of));
      return from.kind === "seq" && widens(from.of, to.of);
    case "map":
      return from.kind === "map" && widens(from.key, to.key) && widens(from.value, to.value);
    case "tuple":
      return (
        from.kind === "tuple" &&
        from.items.length === to.items.length &&
        from.items.every((item, i) => widens(item, to.items[i]))
      );
    case "record":
      return from.kind === "record" && fieldsWiden(from.fields, to.fields);
    case "union": {
      if (from.kind !== "record" && from.kind !== "union") return false;
      const fits = ({ tag, fields }: Variant): boolean =>
        to.variants.some((other) => other.tag === tag && fieldsWiden(fields, other.fields));
      return variantsBy(from, to.discriminant)?.every(fits) ?? false;
    }
    default:
      return false;
  }
}
