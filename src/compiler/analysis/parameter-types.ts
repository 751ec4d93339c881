/** Checks the values of an instance's parameters against their types in the IR. */
import type { ModelIR } from "../ir/model.js";
import { type Field, type Type, typesWithin } from "../ir/types.js";
import type { Instance } from "../../graph/instance.js";
import { BagOf, MapOf, SetOf } from "../../runtime/index.js";
import { showValue } from "../../runtime/show.js";
import { isNativeMap, isNativeSet } from "../../runtime/native.js";
import { UsageError } from "../../support/errors.js";
import { entriesIn, missingValue } from "./representation.js";
import { isUntagged, memberType } from "../ir/untagged.js";

function hasFields(value: unknown, fields: readonly Field[], extra = 0): boolean {
  if (typeof value !== "object" || value === null) return false;
  const given = new Map(Object.entries(value));
  return (
    given.size === fields.filter(({ name }) => given.has(name)).length + extra &&
    fields.every(({ name, type }) => conforms(given.get(name), type))
  );
}

function hasForm(value: unknown, { form }: Extract<Type, { kind: "map" }>): boolean {
  if (form === "native") return isNativeMap(value);
  if (form !== "dictionary") return value instanceof (form === "bag" ? BagOf : MapOf);
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}

function conforms(value: unknown, type: Type): boolean {
  switch (type.kind) {
    case "bool":
      return typeof value === "boolean";
    case "int":
      return type.form ? typeof value === "bigint" : Number.isInteger(value);
    case "string":
      // Inherited keys such as "constructor" are in every JavaScript record, but in no IR map.
      return typeof value === "string" && !(value in Object.prototype);
    case "enum":
      return type.members.some((member) => member === value);
    case "option":
      return value === missingValue(type) || conforms(value, type.of);
    case "set":
      return (
        (type.form ? isNativeSet(value) : value instanceof SetOf) &&
        [...(value as Iterable<unknown>)].every((element) => conforms(element, type.of))
      );
    case "seq":
      return Array.isArray(value) && value.every((item) => conforms(item, type.of));
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length === type.items.length &&
        value.every((item, i) => conforms(item, type.items[i]))
      );
    case "map":
      return (
        hasForm(value, type) &&
        entriesIn(value, type).every(
          ([key, image]) => conforms(key, type.key) && conforms(image, type.value),
        )
      );
    case "record":
      return hasFields(value, type.fields);
    case "union":
      if (isUntagged(type))
        return type.variants.some((one) => conforms(value, memberType(one, type)));
      return type.variants.some(
        ({ tag, fields }) =>
          hasFields(value, fields, 1) &&
          (value as Record<string, unknown>)[type.discriminant] === tag,
      );
  }
}

/** Checks the parameters against their full types, of which a default shows only the shape. */
export function requireTypedParameters(ir: ModelIR, { parameters }: Instance): void {
  for (const { name, type } of ir.parameters) {
    if (conforms(parameters[name], type)) continue;
    const wanted = type.kind === "enum" ? `one of ${type.members.join(", ")}` : "of its type";
    const isText = typesWithin(type).some(({ kind }) => kind === "string");
    const note = isText
      ? ', where no text may be a key that records inherit, such as "constructor"'
      : "";
    throw new UsageError(
      `wrong parameter ${name}: ${showValue(parameters[name])} is not ${wanted}${note}`,
    );
  }
}
