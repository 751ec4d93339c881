/** Structural subtyping on IR types. */
import { type Field, isRecursive, type Type, type Variant } from "../../ir/types.js";
import {
  coversNames,
  fieldNamed,
  formOf,
  isBottom,
  isStructure,
  mayBeUndefined,
  NUMERAL,
  type Structure,
  withoutNull,
} from "./basic.js";
import { isUntagged, memberType } from "../../ir/untagged.js";

/** A record or union as a list of variants, by `discriminant`. Null if that is no discriminant. */
export function variantsBy(type: Structure, discriminant: string): readonly Variant[] | null {
  if (type.kind === "union") return type.discriminant === discriminant ? type.variants : null;
  const tags = fieldNamed(type.fields, discriminant)?.type;
  if (tags?.kind !== "enum") return null;
  const fields = type.fields.filter((field) => field.name !== discriminant);
  return tags.members.map((tag) => ({ tag, fields, doc: type.doc }));
}

function areSubtypes(from: readonly Field[], to: readonly Field[]): boolean {
  return (
    coversNames(from, to) &&
    from.every(({ name, type }) => isSubtype(type, (fieldNamed(to, name) as Field).type))
  );
}

/** Whether a field's name can be a key of this type. */
export const fitsKey = (name: string, key: Type): boolean =>
  key.kind === "string" || (key.kind === "int" && String(Number(name) | 0) === name);

export function isSubtype(from: Type, to: Type): boolean {
  if (from === to || isBottom(from)) return true;
  if (isRecursive(from) && isRecursive(to)) return false;
  if (isUntagged(from) && to.kind !== "option")
    return from.variants.every((one) => isSubtype(memberType(one, from), to));
  if (isUntagged(to)) {
    const fits = (part: Type): boolean =>
      to.variants.some((one) => isSubtype(part, memberType(one, to)));
    if (from.kind !== "enum") return fits(from);
    return from.members.every((member) => fits({ ...from, members: [member] }));
  }
  switch (to.kind) {
    case "option":
      if (from.kind === "option" && from.missing !== to.missing && to.missing !== "either")
        return false;
      return isSubtype(withoutNull(from), to.of);
    case "string":
      return from.kind === "enum" || from === NUMERAL;
    case "enum":
      return from.kind === "enum" && from.members.every((member) => to.members.includes(member));
    case "set":
      return from.kind === "set" && from.form === to.form && isSubtype(from.of, to.of);
    case "seq":
      if (from.kind === "tuple") return from.items.every((item) => isSubtype(item, to.of));
      return from.kind === "seq" && isSubtype(from.of, to.of);
    case "map":
      if (from.kind === "record" && to.form === "dictionary")
        return from.fields.every(
          ({ name, type }) =>
            fitsKey(name, to.key) && !mayBeUndefined(type) && isSubtype(type, to.value),
        );
      return (
        from.kind === "map" &&
        formOf(from) === to.form &&
        isSubtype(from.key, to.key) &&
        isSubtype(from.value, to.value)
      );
    case "tuple":
      return (
        from.kind === "tuple" &&
        from.items.length === to.items.length &&
        from.items.every((item, i) => isSubtype(item, to.items[i]))
      );
    case "record":
      return from.kind === "record" && areSubtypes(from.fields, to.fields);
    case "union": {
      if (!isStructure(from)) return false;
      const fits = ({ tag, fields }: Variant): boolean =>
        to.variants.some((other) => other.tag === tag && areSubtypes(fields, other.fields));
      return variantsBy(from, to.discriminant)?.every(fits) ?? false;
    }
    default:
      return false;
  }
}
