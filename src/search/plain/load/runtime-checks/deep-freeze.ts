/**
 * Forbids mutable state outside a model's states. Whatever the model creates while it loads
 * outlives each step, so it is deep-frozen; what cannot be frozen is compared before and after a
 * step.
 */
import { stampOf } from "../../../../runtime/intern.js";
import { CheckError } from "./errors.js";

/** Reads some variables, by name. */
type Reader = () => Readonly<Record<string, unknown>>;

const constants = new WeakSet<object>();

/** Whether the model created `value` at load time. */
export const isLoadTimeConstant = (value: object): boolean => constants.has(value);

/** A reader for an object whose contents `Object.freeze` does not protect; otherwise null. */
function contentsReader(value: object): Reader | null {
  if (ArrayBuffer.isView(value))
    return () => ({
      "a typed array": Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString(
        "hex",
      ),
    });
  if (value instanceof Date) return () => ({ "a Date": value.getTime() });
  return value instanceof RegExp ? () => ({ "the lastIndex of a RegExp": value.lastIndex }) : null;
}

export class DeepFreeze {
  isLoading = true;
  private readonly captured: Reader[] = [];
  private readonly watched: Reader[] = [];

  /** Registers variables that a function captures. If `isAssigned`, it may assign one. */
  capture(read: Reader, isAssigned: boolean): void {
    this.captured.push(read);
    if (isAssigned) this.watched.push(read);
  }

  /** Ends loading, and freezes everything reachable from `roots` and the captured variables. */
  seal(roots: Iterable<object>, isOwnClass: (constructor: unknown) => boolean): void {
    this.isLoading = false;
    const reached = new Set([
      ...roots,
      ...this.captured.splice(0).flatMap((read) => Object.values(read())),
    ]);
    for (const value of reached as Set<object>) {
      if (Object(value) !== value || stampOf(value) >= 0 || value === globalThis) continue;
      const read = contentsReader(value);
      if (read) this.watched.push(read);
      const isNative = [Set, Map, WeakSet, WeakMap].some((type) => value instanceof type);
      const isOwn =
        typeof value === "function"
          ? Object.keys(value).length > 0
          : [null, Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value)) ||
            isOwnClass(value.constructor);
      if (!isNative && (!isOwn || Object.hasOwn(value, Symbol.toStringTag))) continue;
      constants.add(Object.freeze(value));
      for (const field of Object.values(Object.getOwnPropertyDescriptors(value)))
        if (field.enumerable) reached.add(field.value);
      if (value instanceof Set || value instanceof Map)
        for (const [key, image] of value.entries()) reached.add(key).add(image);
    }
  }

  /** Gives a function that throws if a variable has since changed; null if none is watched. */
  watch(): (() => void) | null {
    if (this.watched.length === 0) return null;
    const before = this.watched.map((read) => read());
    return () =>
      this.watched.forEach((read, i) => {
        for (const [name, value] of Object.entries(read()))
          if (!Object.is(value, before[i][name]))
            throw new CheckError(
              `it changes ${name}, which is no part of the state; make it a field of the state`,
            );
      });
  }
}
