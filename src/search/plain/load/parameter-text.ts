/** Parses and prints the values of `-p NAME=VALUE`, guided by the type of the default. */
import { BagOf } from "../../../runtime/bag.js";
import { MapOf, setFrom, SetOf } from "../../../runtime/collections.js";
import { canonical, ValueError } from "../../../runtime/intern.js";
import { showValue } from "../../../runtime/show.js";
import { isNativeMap, isNativeSet } from "../../../runtime/native.js";
import { asOwnCollection } from "../../../runtime/native-forms.js";
import { valueFromJson } from "../../../support/json-values.js";

/** A value as it was typed after `-p NAME=`. */
export class ParameterText {
  constructor(readonly text: string) {}
}

const INTEGER = /^[+-]?\d+$/;

function parseJson(text: string): unknown {
  try {
    return valueFromJson(JSON.parse(text));
  } catch (error) {
    throw error instanceof SyntaxError ? new ValueError("it is not valid JSON") : error;
  }
}

/** `sample` is a value of the expected type, or null or undefined if the type is unknown. */
export function parseParameter(text: string, sample: unknown): unknown {
  const like = asOwnCollection(sample);
  if (/^[[{"]/.test(text)) {
    const value = parseJson(text);
    return like instanceof SetOf && Array.isArray(value) ? setFrom(value) : value;
  }
  if (text === "null") return null;
  if (like instanceof SetOf || Array.isArray(like)) {
    const [first] = like as Iterable<unknown>;
    const items = (text === "" ? [] : text.split(",")).map((t) => parseParameter(t.trim(), first));
    return like instanceof SetOf ? setFrom(items) : canonical(items);
  }
  if (typeof like === "string") return text;
  if (/^[+-]?\d+n$/.test(text) && typeof like !== "number")
    return canonical(BigInt(text.slice(0, -1)));
  if (typeof like === "bigint" && INTEGER.test(text)) return canonical(BigInt(text));
  if (INTEGER.test(text)) return canonical(Number(text));
  return text === "true" || text === "false" ? text === "true" : text;
}

/** "an integer", "a set", …; null for null, which says nothing of its type. */
export function kindOfValue(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof SetOf || isNativeSet(value)) return "a set";
  if (value instanceof MapOf || isNativeMap(value)) return "a map";
  if (value instanceof BagOf) return "a bag";
  if (Array.isArray(value)) return "a list";
  const kinds: Record<string, string> = {
    number: "an integer",
    bigint: "a bigint",
    boolean: "true or false",
  };
  return kinds[typeof value] ?? (typeof value === "string" ? "a string" : "a record");
}

/** Prints a value, roughly in the syntax of `-p`. */
export function showParameter(value: unknown): string {
  if (typeof value === "string" && /^[\p{L}\w-]+$/u.test(value)) return value;
  const items =
    value instanceof SetOf || isNativeSet(value) || Array.isArray(value) ? [...value] : [];
  const flat = items.length > 0 && items.every((item) => typeof item !== "object");
  return flat ? items.map(showParameter).join(",") : showValue(value);
}
