/**
 * Detects a dependence on the order of a record's keys. Records that differ only in that order are
 * interned as one, with the order seen first. The compiler shows that a model in the subset cannot
 * observe the order; for any other model, this monitor finds where it might.
 */
import { fieldNames, reorderedKeys } from "../../../../runtime/kinds.js";
import { isRecordOrArray } from "./identity.js";

/** An enumeration whose order may differ from Node's, and the keys seen in two orders. */
interface Conflict {
  readonly enumeration: Error;
  readonly keys: readonly string[];
}

/** JavaScript lists such keys in ascending order. "007" and "4294967295" are not among them. */
const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1;

export class KeyOrder {
  private found: Conflict | null = null;
  /** For each key, where a record with it was first enumerated in an order-sensitive way. */
  private readonly enumerations = new Map<string, Error>();

  note(value: unknown, isDeep: boolean): void {
    if (!isRecordOrArray(value)) return;
    let place: Error | undefined;
    if (!Array.isArray(value))
      for (const key in value)
        if (!this.enumerations.has(key) && !isIndex(key))
          this.enumerations.set(key, (place ??= new Error()));
    if (isDeep) for (const part of Object.values(value)) this.note(part, true);
  }

  conflict(): Conflict | null {
    if (this.found) return this.found;
    for (const all of reorderedKeys.values()) {
      const keys = all.filter((key) => !isIndex(key));
      const enumerations = keys.flatMap((key) => this.enumerations.get(key) ?? []);
      if (enumerations.length === keys.length) return { enumeration: enumerations[0], keys };
    }
    return null;
  }

  /** Calls `collect`, which frees values, and forgets the keys that are gone. A conflict stays. */
  across(collect: () => void): void {
    this.found = this.conflict();
    collect();
    const names = fieldNames();
    for (const key of this.enumerations.keys()) if (!names.has(key)) this.enumerations.delete(key);
  }
}
