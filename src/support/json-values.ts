/** Converts model values to and from JSON. What JSON lacks is tagged, as in `{"#set": […]}`. */
import { bagFrom, BagOf } from "../runtime/bag.js";
import { mapFrom, MapOf, setFrom, SetOf } from "../runtime/collections.js";
import { canonical, MAX_DEPTH, ValueError } from "../runtime/intern.js";
import { showValue } from "../runtime/show.js";
import { isNativeMap, isNativeSet, unwatched } from "../runtime/native.js";

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json };

/** The tag for a record whose field names could be mistaken for tags. It is written as entries. */
const RECORD = "#record";

/** The tag for a JavaScript bigint. ITF's `#bigint` stands for any integer, and is read as a number. */
export const BIG = "#big";

export const isDigits = (json: unknown): boolean => /^-?\d+$/.test(String(json));

export function valueToJson(value: unknown, number: (n: number) => Json = (n) => n): Json {
  const convert = (part: unknown): Json => valueToJson(part, number);
  if (value instanceof SetOf) return { "#set": Array.from(value, convert) };
  if (value instanceof MapOf) return { "#map": Array.from(value, convert) };
  if (isNativeSet(value)) return { "#set": Array.from(unwatched(value), convert) };
  if (isNativeMap(value)) return { "#map": Array.from(unwatched(value), convert) };
  if (value instanceof BagOf) return { "#bag": Array.from(value, convert) };
  if (value === undefined) return { "#unserializable": "undefined" };
  if (Array.isArray(value)) return value.map(convert);
  if (typeof value === "number") return number(value);
  if (typeof value === "bigint") return { [BIG]: String(value) };
  if (typeof value !== "object" || value === null) return value as Json;
  const entries = Object.entries(value)
    .filter(([, field]) => field !== undefined)
    .map(([name, field]) => [name, convert(field)] as const);
  return entries.some(([name]) => name.startsWith("#"))
    ? { [RECORD]: entries }
    : Object.fromEntries(entries);
}

/** Whether `JSON.parse` threw this error because `text` ends too early. */
export function isCutOff(text: string, error: unknown): boolean {
  const position = Number(/position (\d+)/.exec(String(error))?.[1] ?? NaN);
  return position >= text.length || /end of JSON/.test(String(error));
}

export function pairs(json: unknown): [unknown, unknown][] {
  if (Array.isArray(json) && json.every((pair) => Array.isArray(pair) && pair.length === 2))
    return json as [unknown, unknown][];
  throw new ValueError("a map must be a list of [key, value] pairs");
}

/** The keys must be canonical. If one came twice, one of its values would go unseen. */
function distinctPairs(value: unknown): [unknown, unknown][] {
  const [all, keys] = [pairs(value), new Set<unknown>()];
  for (const [key] of all) {
    if (keys.has(key)) throw new ValueError(`a map has the key ${showValue(key)} twice`);
    keys.add(key);
  }
  return all;
}

type KeyOrder = (names: readonly string[]) => readonly string[];

/**
 * Also reads traces of version 1. Throws a ValueError if `json` is no model value. A record that is
 * new gets its keys in the order that `ordered` gives.
 */
export function valueFromJson(
  json: unknown,
  ordered: KeyOrder = (names) => names,
  depth = 0,
): unknown {
  if (depth > 4 * MAX_DEPTH) throw new ValueError("a value is nested too deeply");
  const convert = (part: unknown): unknown => valueFromJson(part, ordered, depth + 1);
  if (Array.isArray(json)) return canonical(json.map(convert));
  if (typeof json !== "object" || json === null) return canonical(json);
  const entries = ordered(Object.keys(json)).map(
    (key) => [key, (json as JsonObject)[key]] as const,
  );
  const mark = entries.find(([name]) => name.startsWith("#"));
  if (!mark) return canonical(Object.fromEntries(entries.map(([k, v]) => [k, convert(v)])));
  const [name, body] = mark as [string, unknown];
  if (entries.length === 1) {
    if (name === "#set" && Array.isArray(body)) return setFrom(body.map(convert));
    if (name === "#bag" && Array.isArray(body)) return bagFrom(body.map(convert));
    if (name === "#tup" && Array.isArray(body)) return convert(body);
    if (name === "#map") return mapFrom(distinctPairs(convert(body)));
    if (name === RECORD) return canonical(Object.fromEntries(distinctPairs(convert(body))));
    if (name === "#unserializable" && body === "null") return null;
    if (name === "#unserializable" && body === "undefined") return undefined;
    if (name === "#bigint" && isDigits(body)) return canonical(Number(body));
    if (name === BIG && isDigits(body)) return canonical(BigInt(String(body)));
  }
  throw new ValueError(`${JSON.stringify(name)} does not mark a model value here`);
}
