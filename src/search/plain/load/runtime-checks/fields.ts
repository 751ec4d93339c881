/** Stops a run that reads a field which its state does not have, where JavaScript would give undefined. */
import { stampOf } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import type { Wanted } from "../type-analysis/untyped-reads.js";
import { isConstant } from "./deep-freeze.js";
import { Stop } from "./errors.js";

export function noField(key: unknown, owner = "the value"): never {
  throw new Stop(
    `${owner} has no field ${showValue(key)}; correct the name, or declare the field as optional in the state's type`,
  );
}

export function requireField(base: unknown, key: unknown, wanted: Wanted): void {
  const object = Object(base) as object;
  if (base === null || base === undefined || (key as string) in object) return;
  const isOfState = Object.isFrozen(base) && !isConstant(object);
  const mayLack =
    wanted.optional?.includes(String(key)) ||
    (wanted.hasRecords && stampOf(object) >= 0 && !(Symbol.iterator in object)) ||
    (wanted.optional && Array.isArray(base) && typeof key === "number");
  if (!wanted.anywhere && (!isOfState || mayLack)) return;
  // Any other object may hold secrets, as `process.env` does.
  noField(key, isOfState ? showValue(base) : undefined);
}
