/**
 * Converts model values to and from the expressions of the Informal Trace Format (ITF). What ITF
 * lacks is a record with a `tag`, since its readers refuse any other key that starts with `#`.
 * A value's form depends on nothing else in the trace, so all traces of a model fit one type.
 */
import { BagOf } from "../runtime/bag.js";
import { mapFrom, MapOf, setFrom, SetOf } from "../runtime/collections.js";
import { canonical, MAX_DEPTH, ValueError } from "../runtime/intern.js";
import { isNative } from "../runtime/native.js";
import { asOwnCollection } from "../runtime/native-forms.js";
import { BIG, isDigits, type Json, type JsonObject, pairs } from "../support/json-values.js";

const OWN_TAGS: readonly unknown[] = ["null", "undefined", "bag"];

/** `#` is ITF's, Quint drops fields that start with `__`, and the rest are this writer's. */
const NEEDS_ESCAPE = /^(\$*(#|__|mbt::|param::)|\$+tag$)/;
const IS_ESCAPED = /^\$+(#|__|mbt::|param::|tag$)/;

export const itfName = (name: string): string => (NEEDS_ESCAPE.test(name) ? `$${name}` : name);
export const modelName = (name: string): string => (IS_ESCAPED.test(name) ? name.slice(1) : name);

/** A bigint comes out as in a report; see `withItfIntegers`. */
export function toItf(value: unknown): Json {
  if (value === null || value === undefined) return { tag: String(value) };
  if (typeof value === "number") return { "#bigint": String(value) };
  if (typeof value === "bigint") return { [BIG]: String(value) };
  if (typeof value !== "object") return value as string | boolean;
  if (Array.isArray(value)) return value.map(toItf);
  if (isNative(value)) return toItf(asOwnCollection(value));
  if (value instanceof SetOf) return { "#set": Array.from(value, toItf) };
  if (value instanceof MapOf) return { "#map": Array.from(value, toItf) };
  if (value instanceof BagOf) return { tag: "bag", counts: toItf(value.counts) };
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [
      name === "tag" && OWN_TAGS.includes(field) ? "$tag" : itfName(name),
      toItf(field),
    ]),
  );
}

/** Retags each integer that has the tag `from` and whose path of keys is `wanted`. */
function retagged(
  json: Json,
  from: string,
  to: string,
  wanted: (path: string) => boolean,
  path = "",
): Json {
  if (typeof json !== "object" || json === null) return json;
  if (from in json) return wanted(path) ? { [to]: (json as JsonObject)[from] } : json;
  const inner = (part: Json, key: string | number): Json =>
    retagged(
      part,
      from,
      to,
      wanted,
      `${path}/${String(key).replace(/[/ ~]/g, (sign) => `~${"~/ ".indexOf(sign)}`)}`,
    );
  if (Array.isArray(json)) return json.map(inner);
  return Object.fromEntries(Object.entries(json).map(([key, part]) => [key, inner(part, key)]));
}

/** ITF has one kind of integer. So a state's `#meta` lists where the model has a bigint. */
export function withItfIntegers(state: JsonObject): JsonObject {
  const paths: string[] = [];
  const plain = retagged(state, BIG, "#bigint", (path) => paths.push(path) > 0) as JsonObject;
  if (paths.length === 0) return state;
  return { ...plain, "#meta": { ...(state["#meta"] as JsonObject), bigints: paths.join(" ") } };
}

/** The inverse of `withItfIntegers`. */
export function withBigints<State extends { readonly "#meta": object }>(state: State): State {
  const { bigints } = state["#meta"] as { bigints?: string };
  if (bigints === undefined) return state;
  const paths = new Set(bigints.split(" "));
  return retagged(state as Json, "#bigint", BIG, (path) => paths.has(path)) as unknown as State;
}

function bagOfCounts(counts: unknown): BagOf<unknown> {
  if (counts instanceof MapOf && [...counts].every(([, n]) => typeof n === "number" && n > 0))
    return BagOf.fromCounts(counts as MapOf<unknown, number>);
  throw new ValueError("a bag's counts must map each element to a positive integer");
}

/** Throws a ValueError if `json` is no model value. */
export function fromItf(json: unknown, depth = 0): unknown {
  if (depth > 4 * MAX_DEPTH) throw new ValueError("a value is nested too deeply");
  const convert = (part: unknown): unknown => fromItf(part, depth + 1);
  if (Array.isArray(json)) return canonical(json.map(convert));
  if (typeof json !== "object" || json === null) return canonical(json);
  const entries = Object.entries(json) as [string, unknown][];
  const { tag, counts } = json as Record<string, unknown>;
  if (tag === "null" && entries.length === 1) return null;
  if (tag === "undefined" && entries.length === 1) return undefined;
  if (tag === "bag" && entries.length === 2) return bagOfCounts(convert(counts));
  const mark = entries.find(([name]) => name.startsWith("#"));
  if (!mark)
    return canonical(Object.fromEntries(entries.map(([k, v]) => [modelName(k), convert(v)])));
  const [name, body] = mark;
  if (entries.length === 1) {
    if (name === "#bigint" && isDigits(body)) return canonical(Number(body));
    if (name === BIG && isDigits(body)) return canonical(BigInt(String(body)));
    if (name === "#set" && Array.isArray(body)) return setFrom(body.map(convert));
    if (name === "#tup" && Array.isArray(body)) return convert(body);
    if (name === "#map") return mapFrom(pairs(convert(body)));
  }
  throw new ValueError(`${JSON.stringify(name)} does not mark a model value here`);
}
