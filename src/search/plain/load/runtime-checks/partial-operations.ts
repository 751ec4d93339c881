/**
 * The hooks for partial operations. They throw where JavaScript would give undefined, NaN or a
 * rounded number: TLA+ and Isabelle have no value there, so no verdict may depend on one.
 */
import { UnsafeInteger } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import { CheckError } from "./errors.js";

const MAX_ITERATIONS = 2 ** 22;

/** The IR's records inherit nothing, and interning does not keep a record's prototype. */
function requireUninherited(base: object, key: string): void {
  if (key in Object.prototype && !Object.hasOwn(base, key))
    throw new CheckError(
      `every record inherits the key ${showValue(key)} in JavaScript; use a MapOf, or another text`,
    );
}

function optionalEntry(base: Record<string, unknown>, key: string): unknown {
  if (typeof key !== "number") requireUninherited(base, key);
  return base[key];
}

function safeInteger(result: unknown): unknown {
  if (typeof result === "number" && Math.abs(result) > Number.MAX_SAFE_INTEGER)
    throw new UnsafeInteger(result);
  return result;
}

export const PARTIAL_OPERATION_HOOKS = {
  optionalEntry,
  entry(base: Record<string, unknown>, key: string): unknown {
    const value = optionalEntry(base, key);
    if (value === undefined) throw new CheckError(`the record has no key ${showValue(key)}`);
    return value;
  },
  hasKey: (key: string, base: object): boolean => (requireUninherited(base, key), key in base),
  /** Checks a use of a variable that was assigned from a lookup which may have found nothing. */
  defined(value: unknown, name: string): unknown {
    if (value === undefined)
      throw new CheckError(`${name} is used, but its array or record had no such item`);
    return value;
  },
  item(base: Record<number, unknown> | string, index: number): unknown {
    const item = base[index];
    if (item === undefined && Array.isArray(base))
      throw new CheckError(`index ${index} is outside an array of ${base.length}`);
    if (item === undefined && typeof base === "string")
      throw new CheckError(`index ${index} is outside the string ${showValue(base)}`);
    return item;
  },
  codeUnit(unit: unknown): unknown {
    if (Number.isNaN(unit)) throw new CheckError("the index of charCodeAt is outside its string");
    return unit;
  },
  missingItem(): never {
    throw new CheckError("the array has too few items for this pattern");
  },
  nonNull(value: unknown): unknown {
    if (value === null || value === undefined)
      throw new CheckError(`a value marked with ! is ${value}`);
    return value;
  },
  divisor(divisor: unknown): unknown {
    if (divisor === 0 || divisor === 0n) throw new CheckError("division by zero");
    return divisor;
  },
  exponent(exponent: number): number {
    if (exponent < 0) throw new CheckError(`the exponent ${exponent} is negative`);
    return exponent;
  },
  safeInteger,
  /** For the argument of `Number`, which would round a large bigint. */
  convertible(value: unknown): unknown {
    if (typeof value === "bigint") safeInteger(Number(value));
    return value;
  },
  /** For `x++` and `x--`, which give the old value. */
  postfix(old: unknown, isUp: boolean): unknown {
    if (typeof old === "number") safeInteger(isUp ? old + 1 : old - 1);
    return old;
  },
  /** An infinite loop may fill the memory long before any time limit. */
  iteration(count: number): void {
    if (count > MAX_ITERATIONS)
      throw new CheckError(`a loop has not ended after ${MAX_ITERATIONS} passes`);
  },
};
