/**
 * Records that differ only in the order of their keys are one value, and a run sees the order that
 * came first. The compiler shows that a model in the subset cannot tell. For any other, this does.
 */
import { reorderedKeys } from "../../../../runtime/intern.js";
import { isRecordOrArray } from "./identity.js";

export class KeyOrder {
  /** For each key, where a record with it was first listed in a way that may show its order. */
  private readonly listings = new Map<string, Error>();

  note(value: unknown, isDeep: boolean): void {
    if (!isRecordOrArray(value)) return;
    let place: Error | undefined;
    if (!Array.isArray(value))
      for (const key in value)
        if (!this.listings.has(key) && !/^\d+$/.test(key))
          this.listings.set(key, (place ??= new Error()));
    if (isDeep) for (const part of Object.values(value)) this.note(part, true);
  }

  /** A listing whose order may not have been JavaScript's, and the keys that came in two orders. */
  doubt(): { readonly listing: Error; readonly keys: readonly string[] } | null {
    for (const all of reorderedKeys) {
      const keys = all.filter((key) => !/^\d+$/.test(key));
      const listings = keys.flatMap((key) => this.listings.get(key) ?? []);
      if (listings.length === keys.length) return { listing: listings[0], keys };
    }
    return null;
  }
}
