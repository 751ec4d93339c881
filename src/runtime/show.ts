/** Prints values and states for people. */
import { isNativeMap, isNativeSet, unwatched } from "./native.js";

const PLAIN_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** A value on one line: `{1, 2}` is a set, `{|1, 1|}` a bag, `(1 ↦ 2)` a map, `{ a: 1 }` a record. */
export function showValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(showValue).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (isNativeSet(value)) return `{${Array.from(unwatched(value), showValue).join(", ")}}`;
  if (isNativeMap(value)) {
    const entries = Array.from(unwatched(value).entries(), (pair) =>
      pair.map(showValue).join(" ↦ "),
    );
    return `(${entries.join(", ")})`;
  }
  if (typeof value !== "object" || value === null || Symbol.iterator in value) return String(value);
  const fields = Object.entries(value).map(
    ([name, field]) =>
      `${PLAIN_NAME.test(name) ? name : JSON.stringify(name)}: ${showValue(field)}`,
  );
  return fields.length === 0 ? "{}" : `{ ${fields.join(", ")} }`;
}

const SHOWN_LENGTH = 400;

/** A state for a message, indented, with a line for each field. */
export function showState(state: object): string {
  return Object.entries(state)
    .map(([name, value]) => `    ${name} = ${showValue(value)}`)
    .map((line) => (line.length > SHOWN_LENGTH ? `${line.slice(0, SHOWN_LENGTH)} …` : line))
    .join("\n");
}
