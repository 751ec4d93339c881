/** Compares a value of the loaded model, native `Set` and `Map` included, with one of the IR. */
import { bagFrom, BagOf } from "../../runtime/bag.js";
import { mapFrom, MapOf, setFrom, SetOf } from "../../runtime/collections.js";
import { equal, ValueError } from "../../runtime/intern.js";
import { isBigint, type Type } from "../ir/types.js";
import { entriesIn, fieldsAt, missingValue, tagged } from "./representation.js";
import { unlessThrows } from "../../support/errors.js";

function mismatch(): never {
  throw new ValueError("the value is not of its type");
}

/** Whether the value is like one from a literal: it has no getter, class or replaced method. */
function isPlain(value: unknown, prototype: object, ownKeys?: number): boolean {
  if (typeof value !== "object" || !value || Object.getPrototypeOf(value) !== prototype)
    return false;
  const own = Object.values(Object.getOwnPropertyDescriptors(value));
  return (
    own.every((one) => "value" in one) &&
    Reflect.ownKeys(value).length === (ownKeys ?? Object.keys(value).length)
  );
}

const isNative = (value: unknown, kind: SetConstructor | MapConstructor): boolean =>
  value instanceof kind && Reflect.ownKeys(value).length === 0;

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) && isPlain(value, Array.prototype, value.length + 1)
    ? value
    : mismatch();
}

/** A normal form that `equal` can compare. `isReal` means the value is from the loaded model. */
function normal(given: unknown, type: Type, isReal: boolean): unknown {
  const value = tagged(given, type);
  const part = (inner: unknown, of: Type): unknown => normal(inner, of, isReal);
  switch (type.kind) {
    case "bool":
    case "string":
    case "enum":
      return value;
    case "int":
      if (isBigint(type)) return isReal ? value : BigInt(value as number);
      // The keys of a `Record<number, T>` are integers to the IR.
      return typeof value === "string" && String(Number(value)) === value ? Number(value) : value;
    case "option":
      if (value !== null && value !== undefined) return part(value, type.of);
      return !isReal || type.missing === "either" || value === missingValue(type)
        ? null
        : mismatch();
    case "seq":
      return itemsOf(value).map((item) => part(item, type.of));
    case "tuple":
      return itemsOf(value).map((item, i) => part(item, type.items[i] ?? mismatch()));
    case "set":
      if (!(value instanceof SetOf) && !isNative(value, Set)) mismatch();
      return setFrom(Array.from(value as Iterable<unknown>, (one) => part(one, type.of)));
    case "map": {
      if (type.form === "unordered") {
        const items = isReal ? itemsOf(value) : (value as MapOf<unknown, unknown>).values();
        return bagFrom(items.map((item) => part(item, type.value)));
      }
      const isOwn = value instanceof MapOf || value instanceof BagOf;
      if (!isOwn && !isNative(value, Map) && !isPlain(value, Object.prototype)) mismatch();
      const entries = entriesIn(value, type);
      return mapFrom(entries.map(([key, image]) => [part(key, type.key), part(image, type.value)]));
    }
    case "record":
    case "union": {
      if (!isPlain(value, Object.prototype)) mismatch();
      const own = new Map(Object.entries(value as object));
      for (const { name, type: of } of fieldsAt(value, type))
        own.set(name, part(own.get(name), of));
      return Object.fromEntries(own);
    }
  }
}

/** Compares the model's value `real` with the IR's `value`, which is undefined after a throw. */
export function isSameValue(real: unknown, value: unknown, type: Type): boolean {
  if (value === undefined) return false;
  if (real === value && real !== null) return true;
  const compare = (): boolean => equal(normal(real, type, true), normal(value, type, false));
  return unlessThrows(compare, ValueError) ?? false;
}
