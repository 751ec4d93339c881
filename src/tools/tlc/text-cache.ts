/** A two-generation LRU cache from texts to their parsed values, in bounded memory. */

/** The approximate capacity of each of a cache's two generations, in characters. */
const BUDGET = 8 << 20;
const ENTRY_OVERHEAD = 64;

export class TextCache {
  private young = new Map<string, unknown>();
  private old = new Map<string, unknown>();
  private size = 0;

  /** A result that is undefined is computed anew each time. */
  get(text: string, compute: () => unknown): unknown {
    let value = this.young.get(text);
    if (value !== undefined) return value;
    value = this.old.get(text);
    if (value === undefined) value = compute();
    if ((this.size += text.length + ENTRY_OVERHEAD) > BUDGET) {
      this.old = this.young;
      this.young = new Map();
      this.size = 0;
    }
    // A copy, as a slice would keep alive all the text that it was cut from.
    this.young.set(Buffer.from(text).toString(), value);
    return value;
  }
}
