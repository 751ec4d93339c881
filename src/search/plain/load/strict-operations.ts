/**
 * Where JavaScript would go on with undefined, NaN or a rounded number, a loaded model throws.
 * These operations are partial in TLA+ and Isabelle, so no verdict may rest on such a value.
 */
import { UnsafeInteger, ValueError } from "../../../runtime/intern.js";
import { showValue } from "../../../runtime/show.js";
import type { Claims } from "./claims.js";
import { handOver, paired, pairedMembers } from "./direct.js";
import { fits, type Claim } from "./shapes.js";
import { thawed } from "./thawed.js";

/** The name under which a loaded file sees its strict operations. */
export const STRICT = "__stdform";

const MAX_PASSES = 2 ** 22;

/** A constant that something changed would differ from the one that is compiled. */
export function freeze(value: unknown): void {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)
    Object.values(Object.freeze(value)).forEach(freeze);
}

/** What every object inherits, such as `constructor`, is no entry. */
function optionalEntry(base: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(base, key) ? base[key] : undefined;
}

function exact(result: unknown): unknown {
  if (typeof result === "number" && Math.abs(result) > Number.MAX_SAFE_INTEGER)
    throw new UnsafeInteger(result);
  return result;
}

const STRICT_OPERATIONS = Object.freeze({
  optionalEntry,
  thawed,
  handOver,
  paired,
  pairedMembers,
  frozen: (value: unknown): unknown => (freeze(value), value),
  entry(base: Record<string, unknown>, key: string): unknown {
    const value = optionalEntry(base, key);
    if (value === undefined) throw new ValueError(`the record has no key ${showValue(key)}`);
    return value;
  },
  isIn: (key: string, base: object): boolean =>
    key in base && (Object.hasOwn(base, key) || !(key in Object.prototype)),
  held(value: unknown, name: string): unknown {
    if (value === undefined)
      throw new ValueError(`${name} is used, but its array or record had no such item`);
    return value;
  },
  at(base: Record<number, unknown>, index: number): unknown {
    const item = base[index];
    if (item === undefined && Array.isArray(base))
      throw new ValueError(`index ${index} is outside an array of ${base.length}`);
    return item;
  },
  /** A loop without end may fill the memory long before any time limit. */
  pass(count: number): void {
    if (count > MAX_PASSES) throw new ValueError(`a loop has not ended after ${MAX_PASSES} passes`);
  },
  short(): never {
    throw new ValueError("the array has too few items for this pattern");
  },
  divisor(divisor: unknown): unknown {
    if (divisor === 0) throw new ValueError("division by zero");
    return divisor;
  },
  exponent(exponent: number): number {
    if (exponent < 0) throw new ValueError(`the exponent ${exponent} is negative`);
    return exponent;
  },
  exact,
  /** For `x++` and `x--`, which give the value before the step. */
  stepped(before: unknown, step: number): unknown {
    if (typeof before === "number") exact(before + step);
    return before;
  },
  present(value: unknown): unknown {
    if (value === null || value === undefined)
      throw new ValueError(`a value marked with ! is ${value}`);
    return value;
  },
});

function held(value: unknown, { shape, text }: Claim): unknown {
  if (!fits(value, shape)) throw new ValueError(`${showValue(value)} is not of type ${text}`);
  return value;
}

function* eachHeld(values: Iterable<unknown>, claim: Claim): Generator<unknown> {
  for (const value of values) yield held(value, claim);
}

interface CastOperations {
  /** Notes a constant that the file fills, to be frozen once the file has run. */
  table(value: unknown): unknown;
  cast(value: unknown, place: string): unknown;
  /** `verdict` is what a type guard says of `subject`. */
  guard(verdict: unknown, subject: unknown, place: string): unknown;
}

export type Operations = typeof STRICT_OPERATIONS & CastOperations;

export function strictOperationsOf(claims: Claims, tables: unknown[]): Operations {
  return Object.freeze<Operations>({
    ...STRICT_OPERATIONS,
    table: (value) => (tables.push(value), value),
    cast(value, place) {
      const claim = claims[place];
      if (!claim.of) return held(value, claim);
      return (...args: unknown[]): unknown => {
        const result = (value as (...args: unknown[]) => Iterable<unknown>)(...args);
        return claim.of === "yields" ? eachHeld(result, claim) : held(result, claim);
      };
    },
    guard(verdict, subject, place) {
      if (verdict) held(subject, claims[place]);
      return verdict;
    },
  });
}
