/** Throws on a read of a field that a state lacks, where JavaScript would give undefined. */
import { stampOf } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import { isLoadTimeConstant } from "./deep-freeze.js";
import { CheckError } from "./errors.js";

/** A read must find its field if it reads from a state or a part of one. */
export interface FieldCheck {
  /** It must also find it in any other object. */
  readonly anywhere?: true;
  /** For a computed key, the fields that the state's type lets be missing. */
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
  // Any other object may hold secrets, as `process.env` does.
  missingField(key, isOfState ? showValue(base) : undefined);
}
