/**
 * Converts between JavaScript's own Set and Map, and SetOf and MapOf. Traces and logs write both
 * alike, so a value from outside has only the latter.
 */
import { MapOf, mapFrom, setFrom, SetOf } from "./collections.js";
import { canonical } from "./intern.js";
import { isNative, isNativeMap, isNativeSet, unwatched } from "./native.js";

type Fields = Record<string, unknown>;

/** A Set as a SetOf and a Map as a MapOf, with the same parts. Any other value stays as it is. */
export function asOwnCollection(value: unknown): unknown {
  if (isNativeSet(value)) return setFrom(unwatched(value));
  return isNativeMap(value) ? mapFrom([...unwatched(value).entries()]) : value;
}

const isPrimitive = (value: unknown): boolean => typeof value !== "object" || value === null;

/**
 * `value` with a Set or Map wherever `like` has one. Where `like` has no such part, as in an empty
 * map, a collection follows the nearest one around it.
 */
export function inFormOf(value: unknown, like: unknown, isNativeAround = false): unknown {
  if (isPrimitive(value) || isNative(value)) return value;
  const sample = asOwnCollection(like);
  const hasSample = sample instanceof SetOf || sample instanceof MapOf;
  const goesNative = hasSample ? sample !== like : isNativeAround;
  const part = (one: unknown, other: unknown): unknown => inFormOf(one, other, goesNative);
  if (value instanceof SetOf) {
    if (goesNative && value.every(isPrimitive)) return canonical(new Set(value));
    const [first] = sample instanceof SetOf ? sample : [];
    return value.map((element) => part(element, first));
  }
  if (value instanceof MapOf) {
    const [first] = sample instanceof MapOf ? sample.values() : [];
    const map = value.mapValues((image) => part(image, first));
    return goesNative && map.keys().every(isPrimitive) ? canonical(new Map(map)) : map;
  }
  const others = (isPrimitive(like) || hasSample ? {} : like) as Fields;
  if (Array.isArray(value))
    return canonical(value.map((item, i) => part(item, others[i] ?? others[0])));
  if (Symbol.iterator in (value as object)) return value;
  const fields = Object.entries(value as Fields);
  return canonical(
    Object.fromEntries(fields.map(([name, one]) => [name, part(one, others[name])])),
  );
}
