/**
 * Converts values between the form that a model's JavaScript uses and the IR's. JavaScript may hold
 * undefined, bigints, objects with an index signature, bags, and its own Set and Map, which in the
 * IR are null, numbers, MapOf and SetOf.
 */
import { getOrInsert, memoised } from "../../support/maps.js";
import { BagOf } from "../../runtime/bag.js";
import { mapFrom, type MapOf, setFrom, type SetOf } from "../../runtime/collections.js";
import { canonical } from "../../runtime/intern.js";
import { asOwnCollection } from "../../runtime/native-forms.js";
import { type Field, isBigint, type Type, typesWithin } from "../ir/types.js";
import { isUntagged, TYPEOF, typeNameIn } from "../ir/untagged.js";

type Fields = Readonly<Record<string, unknown>>;
type Convert = (value: unknown, type: Type) => unknown;
type MapType = Extract<Type, { kind: "map" }>;

/** Whether some value of the type has one shape in JavaScript, and another in the IR. */
export const isRepresented = memoised((type: Type): boolean => {
  const differs = (part: Type): boolean =>
    isUntagged(part) ||
    (part.kind === "option" ? part.missing === "undefined" : "form" in part && !!part.form);
  return typesWithin(type).some(differs);
});

/** A value of a union such as `number | "none"` as a record with a tag. Any other value stays. */
export function tagged(value: unknown, type: Type): unknown {
  if (!isUntagged(type) || value === null) return value;
  if (typeof value === "object" && Object.hasOwn(value, TYPEOF)) return value;
  const variant = type.variants.find((one) =>
    one.fields.length > 0 ? typeNameIn(one) === typeof value : one.tag === value,
  );
  const fields = variant?.fields.map(({ name }) => [name, value]) ?? [];
  return { [TYPEOF]: variant?.tag, ...Object.fromEntries(fields) };
}

/** The inverse of `tagged`. */
export function untagged(record: Fields, type: Type): unknown {
  if (!isUntagged(type)) return record;
  const [only] = fieldsAt(record, type);
  return only ? record[only.name] : record[TYPEOF];
}

/** The declared fields of a record, or of the variant that `value` is. */
export function fieldsAt(value: unknown, type: Type): readonly Field[] {
  if (type.kind !== "union") return type.kind === "record" ? type.fields : [];
  const tag = (value as Fields)[type.discriminant];
  return type.variants.find((variant) => variant.tag === tag)?.fields ?? [];
}

/** The entries of a map, in either the plain run's representation or the IR's. */
export function entriesIn(value: unknown, { key }: MapType): (readonly [unknown, unknown])[] {
  if (value instanceof BagOf) return [...value.counts];
  if (Symbol.iterator in (value as object))
    return [...(asOwnCollection(value) as MapOf<unknown, unknown>)];
  const entries = Object.entries(value as Fields).filter(([, image]) => image !== undefined);
  return entries.map(([name, image]) => [key.kind === "int" ? Number(name) : name, image]);
}

/** Builds the set of these elements, in the plain run's representation. */
export function modelSet(elements: readonly unknown[], { form }: { form?: "native" }): unknown {
  const set = setFrom(elements);
  return form ? canonical(new Set(set)) : set;
}

/** Builds the map with these entries, in the plain run's representation. */
export function modelMap(
  entries: readonly (readonly [unknown, unknown])[],
  { form }: MapType,
): unknown {
  if (form === "dictionary") return canonical(Object.fromEntries(entries));
  if (form === "native") return canonical(new Map(mapFrom(entries)));
  if (form !== "bag") return mapFrom(entries);
  const counts = mapFrom(entries) as MapOf<unknown, number>;
  return BagOf.fromCounts(counts.filter((copies) => copies > 0));
}

/** The plain run's value for an empty option of this type. */
export const missingValue = (type: Type): null | undefined =>
  type.kind === "option" && type.missing === "undefined" ? undefined : null;

/** The plain run's value for an integer of this type. */
export const modelInteger = (value: number, type: Type): number | bigint =>
  isBigint(type) ? BigInt(value) : value;

function converter(toModel: boolean): Convert {
  const memos = new WeakMap<Type, Map<unknown, unknown>>();
  const rebuilt: Convert = (value, type) => {
    switch (type.kind) {
      case "int":
        return toModel ? modelInteger(value as number, type) : Number(value);
      case "option":
        if (value !== null && value !== undefined) return convert(value, type.of);
        return toModel ? missingValue(type) : null;
      case "set": {
        const given = asOwnCollection(value) as SetOf<unknown>;
        const elements = Array.from(given, (one) => convert(one, type.of));
        return toModel ? modelSet(elements, type) : setFrom(elements);
      }
      case "seq":
        return (value as unknown[]).map((item) => convert(item, type.of));
      case "tuple":
        return type.items.map((item, i) => convert((value as unknown[])[i], item));
      case "map": {
        const entries = entriesIn(value, type).map(
          ([key, image]) => [convert(key, type.key), convert(image, type.value)] as const,
        );
        return toModel ? modelMap(entries, type) : mapFrom(entries);
      }
      default: {
        const record = tagged(value, type) as Fields;
        const next = { ...record, ...convertFields(record, fieldsAt(record, type), convert) };
        return toModel ? untagged(next, type) : next;
      }
    }
  };
  const convert: Convert = (value, type) => {
    if (!isRepresented(type)) return value;
    const memo = getOrInsert(memos, type, () => new Map<unknown, unknown>());
    const given = canonical(value);
    return getOrInsert(memo, given, () => canonical(rebuilt(given, type)));
  };
  return convert;
}

/** Reads an own field. A missing one is undefined, even if objects inherit its name. */
export const fieldIn = (record: unknown, name: string): unknown =>
  Object.hasOwn(record as object, name) ? (record as Fields)[name] : undefined;

function convertFields(record: Fields, fields: readonly Field[], convert: Convert): Fields {
  return Object.fromEntries(
    fields.map(({ name, type }) => [name, convert(fieldIn(record, name), type)]),
  );
}

const [inwards, outwards] = [converter(false), converter(true)];

/** Converts a value from the plain run's representation to the IR's. */
export const toIr = <T>(value: T, type: Type): T => inwards(value, type) as T;

/** Converts a value from the IR's representation to the plain run's. */
export const toModel = <T>(value: T, type: Type): T => outwards(value, type) as T;

const parameterSets = new WeakMap<Fields, Fields>();

/** Converts the parameters. The result is cached, so that its identity can serve as a key. */
export function parametersToIr(parameters: Fields, fields: readonly Field[]): Fields {
  if (!fields.some(({ type }) => isRepresented(type))) return parameters;
  if (!parameterSets.has(parameters)) {
    const converted = convertFields(parameters, fields, inwards);
    parameterSets.set(parameters, converted).set(converted, converted);
  }
  return parameterSets.get(parameters) as Fields;
}
