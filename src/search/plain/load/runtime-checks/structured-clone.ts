/**
 * `structuredClone` for a model. Interning merges equal parts of a state into one object, so each
 * occurrence gets its own copy. Any other sharing is kept, as JavaScript keeps it.
 */
import { types } from "node:util";
import { stampOf, ValueError } from "../../../../runtime/intern.js";
import { CheckedMap, CheckedSet } from "./collections.js";

function copyOf(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value === "function" || typeof value === "symbol") return structuredClone(value);
  if (typeof value !== "object" || value === null) return value;
  if (types.isProxy(value)) return structuredClone(value);
  const isInterned = stampOf(value) >= 0;
  if (!isInterned && copies.has(value)) return copies.get(value);
  const noted = <T>(copy: T): T => (isInterned || copies.set(value, copy), copy);
  if (value instanceof Set) {
    const copy = noted(new CheckedSet());
    for (const element of value) copy.add(copyOf(element, copies));
    return copy;
  }
  if (value instanceof Map) {
    const copy = noted(new CheckedMap());
    for (const [key, image] of value) copy.set(copyOf(key, copies), copyOf(image, copies));
    return copy;
  }
  const isArray = Array.isArray(value);
  if (isInterned && !isArray && Symbol.iterator in value)
    throw new ValueError(
      "structuredClone turns a SetOf, MapOf or BagOf into a record without methods; " +
        "write update(s, (draft) => { … }) in place of the clone, and change the draft",
    );
  if (!isArray && Object.prototype.toString.call(value) !== "[object Object]")
    return noted(structuredClone(value));
  const copy = noted(isArray ? new Array<unknown>(value.length) : {}) as Record<string, unknown>;
  for (const [name, part] of Object.entries(value)) {
    const field = {
      value: copyOf(part, copies),
      writable: true,
      enumerable: true,
      configurable: true,
    };
    if (name === "__proto__") Object.defineProperty(copy, name, field);
    else copy[name] = field.value;
  }
  return copy;
}

export const clone = (value: unknown): unknown => copyOf(value, new Map());
