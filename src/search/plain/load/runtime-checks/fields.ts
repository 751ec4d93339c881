/** Throws on a read of a field that a state lacks, where JavaScript would give undefined. */
import { stampOf } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import { isLoadTimeConstant } from "./deep-freeze.js";
import { CheckError } from "./errors.js";

/** How to check a field read. The field must exist if the object is a state or a part of one. */
export interface FieldCheck {
  /** Set if the field must exist in any other object too. */
  readonly anywhere?: true;
  /** For a computed key, the fields that are optional in the state's type. */
  readonly optional?: readonly string[];
  /** For a computed key, whether the state's type has a `Record`. */
  readonly hasRecords?: boolean;
}

export function missingField(key: unknown, owner = "the value"): never {
  throw new CheckError(
    `${owner} has no field ${showValue(key)}; correct the name, or declare the field as optional in the state's type`,
  );
}

export function requireField(base: unknown, key: unknown, check: FieldCheck): void {
  const object = Object(base) as object;
  if (base === null || base === undefined || (key as string) in object) return;
  const isOfState = Object.isFrozen(base) && !isLoadTimeConstant(object);
  const mayLack =
    check.optional?.includes(String(key)) ||
    (check.hasRecords && stampOf(object) >= 0 && !(Symbol.iterator in object)) ||
    (check.optional && Array.isArray(base) && typeof key === "number");
  if (!check.anywhere && (!isOfState || mayLack)) return;
  // Show the object only if it is part of a state: others, such as `process.env`, may hold secrets.
  missingField(key, isOfState ? showValue(base) : undefined);
}
