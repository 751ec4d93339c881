/**
 * Copies the value of a loop's variable for a trace to show, since the model may change it later.
 * It runs no getter, and does not intern the copy, as that could change the order of keys that the
 * model sees.
 */
import { types } from "node:util";
import { CURRENT, MAX_DEPTH, stampOf, ValueError } from "../../../../runtime/intern.js";
import { MAX_BUILT_SIZE } from "../../../../runtime/sorted-ids.js";
import { isRecordOrArray } from "../runtime-checks/identity.js";
import { unlessThrows } from "../../../../support/errors.js";

const NO_VALUE = Symbol("no value");

/** Adds a field, in place unless that would set the prototype. `Object.fromEntries` is slow. */
export function withField(
  record: Record<string, unknown>,
  name: string,
  value: unknown,
): Record<string, unknown> {
  if (name === "__proto__") return { ...record, [name]: value };
  record[name] = value;
  return record;
}

/**
 * Gives undefined for anything that is not a model value, such as a function, a class instance or a
 * cyclic object. In a record, only the offending fields are dropped.
 */
export function snapshot(value: unknown): unknown {
  if (typeof value === "string") return value;
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value === "object" && value !== null && stampOf(value) >= 0) return value;
  return copyOf(value);
}

function copyOf(value: unknown): unknown {
  let parts = 0;

  function copy(part: unknown, depth: number): unknown {
    if (depth >= MAX_DEPTH || ++parts > MAX_BUILT_SIZE) throw new ValueError("it is too large");
    if (typeof part === "number") return Number.isSafeInteger(part) ? part + 0 : NO_VALUE;
    if (typeof part === "bigint") return Number.isSafeInteger(Number(part)) ? part : NO_VALUE;
    if (
      part === null ||
      part === undefined ||
      typeof part === "string" ||
      typeof part === "boolean"
    )
      return part;
    if (typeof part !== "object") return NO_VALUE;
    if (stampOf(part) >= 0) return part;
    if (types.isProxy(part)) return CURRENT in part ? copy(part[CURRENT], depth) : NO_VALUE;
    if (!isRecordOrArray(part)) return NO_VALUE;
    const field = (key: string | number): unknown => {
      const held = Object.getOwnPropertyDescriptor(part, key);
      return held && "value" in held ? copy(held.value, depth + 1) : NO_VALUE;
    };
    if (Array.isArray(part)) {
      const items = Array.from({ length: part.length }, (_, index) => field(index));
      return items.includes(NO_VALUE) ? NO_VALUE : items;
    }
    let record: Record<string, unknown> = {};
    for (const name of Object.keys(part)) {
      const held = field(name);
      if (held !== NO_VALUE && held !== undefined) record = withField(record, name, held);
    }
    return record;
  }

  const copied = unlessThrows(() => copy(value, 0), ValueError);
  return copied === NO_VALUE ? undefined : copied;
}
