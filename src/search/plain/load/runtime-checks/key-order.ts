/**
 * Detects a dependence on the order of a record's keys. Records that differ only in that order are
 * interned as one, with the order seen first. The compiler shows that a model in the subset cannot
 * observe the order; for any other model, this monitor finds where it might.
 */
import { reorderedKeys } from "../../../../runtime/intern.js";
import { isRecordOrArray } from "./identity.js";

export class KeyOrder {
  /** For each key, where a record with it was first enumerated in an order-sensitive way. */
  private readonly enumerations = new Map<string, Error>();

  note(value: unknown, isDeep: boolean): void {
    if (!isRecordOrArray(value)) return;
    let place: Error | undefined;
    if (!Array.isArray(value))
      for (const key in value)
        if (!this.enumerations.has(key) && !/^\d+$/.test(key))
          this.enumerations.set(key, (place ??= new Error()));
    if (isDeep) for (const part of Object.values(value)) this.note(part, true);
  }

  /** An enumeration whose order may differ from Node's, and the keys seen in two orders. */
  conflict(): { readonly enumeration: Error; readonly keys: readonly string[] } | null {
    for (const all of reorderedKeys) {
      const keys = all.filter((key) => !/^\d+$/.test(key));
      const enumerations = keys.flatMap((key) => this.enumerations.get(key) ?? []);
      if (enumerations.length === keys.length) return { enumeration: enumerations[0], keys };
    }
    return null;
  }
}
