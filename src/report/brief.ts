/** Shows a state in a few lines, however large it is. */
import { BagOf, MapOf, SetOf } from "../runtime/index.js";
import { showValue } from "../runtime/show.js";
import { formatCount, plural } from "../support/control.js";
import { type JsonObject, valueFromJson } from "../support/json-values.js";
import { clipped } from "../support/printable.js";

/** The characters of a value, or of a step's changes, that fit on a line. */
export const BRIEF_WIDTH = 100;
const SHOWN_FIELDS = 12;

function briefValue(value: unknown): string {
  const text = showValue(value);
  if (text.length <= BRIEF_WIDTH) return text;
  const isSized = value instanceof SetOf || value instanceof MapOf || value instanceof BagOf;
  const size = isSized ? value.size : Array.isArray(value) ? value.length : null;
  return clipped(text, BRIEF_WIDTH) + (size === null ? "" : ` (${formatCount(size)} in all)`);
}

/** An indented line for each of the first fields. */
export function briefState(state: JsonObject): string[] {
  const lines = Object.entries(state).map(
    ([name, json]) => `  ${name} = ${briefValue(valueFromJson(json))}`,
  );
  if (lines.length <= SHOWN_FIELDS + 1) return lines;
  const rest = plural(lines.length - SHOWN_FIELDS, "more field");
  return [...lines.slice(0, SHOWN_FIELDS), `  and ${rest}; --html and --json have the whole state`];
}
