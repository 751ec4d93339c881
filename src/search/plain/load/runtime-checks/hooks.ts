/**
 * Where JavaScript would go on with undefined, NaN or a rounded number, a loaded model throws.
 * These operations are partial in TLA+ and Isabelle, so no verdict may rest on such a value.
 */
import { UnsafeInteger } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import type { Findings } from "../type-analysis/check-sites.js";
import { handOver, paired, pairedMembers } from "../direct.js";
import { noField, requireField } from "./fields.js";
import { IDENTITY_OPERATIONS } from "./identity.js";
import type { KeyOrder } from "./key-order.js";
import type { Lasting } from "./deep-freeze.js";
import { fits, type Claim } from "./shapes.js";
import { isStop, Stop } from "./errors.js";
import { thawed } from "../thawed.js";

/** The name under which a loaded file sees its strict operations. */
export const STRICT = "__stdform";

const MAX_PASSES = 2 ** 22;

/** The IR's records inherit nothing, and interning does not keep a record's prototype. */
function requireUninherited(base: object, key: string): void {
  if (key in Object.prototype && !Object.hasOwn(base, key))
    throw new Stop(
      `every record inherits the key ${showValue(key)} in JavaScript; use a MapOf, or another text`,
    );
}

function optionalEntry(base: Record<string, unknown>, key: string): unknown {
  if (typeof key !== "number") requireUninherited(base, key);
  return base[key];
}

function exact(result: unknown): unknown {
  if (typeof result === "number" && Math.abs(result) > Number.MAX_SAFE_INTEGER)
    throw new UnsafeInteger(result);
  return result;
}

const STRICT_OPERATIONS = Object.freeze({
  ...IDENTITY_OPERATIONS,
  noField,
  optionalEntry,
  thawed,
  handOver,
  paired,
  pairedMembers,
  entry(base: Record<string, unknown>, key: string): unknown {
    const value = optionalEntry(base, key);
    if (value === undefined) throw new Stop(`the record has no key ${showValue(key)}`);
    return value;
  },
  isIn: (key: string, base: object): boolean => (requireUninherited(base, key), key in base),
  rethrowStop(error: unknown): void {
    if (isStop(error)) throw error;
  },
  held(value: unknown, name: string): unknown {
    if (value === undefined)
      throw new Stop(`${name} is used, but its array or record had no such item`);
    return value;
  },
  at(base: Record<number, unknown>, index: number): unknown {
    const item = base[index];
    if (item === undefined && Array.isArray(base))
      throw new Stop(`index ${index} is outside an array of ${base.length}`);
    return item;
  },
  /** A loop without end may fill the memory long before any time limit. */
  pass(count: number): void {
    if (count > MAX_PASSES) throw new Stop(`a loop has not ended after ${MAX_PASSES} passes`);
  },
  short(): never {
    throw new Stop("the array has too few items for this pattern");
  },
  divisor(divisor: unknown): unknown {
    if (divisor === 0) throw new Stop("division by zero");
    return divisor;
  },
  exponent(exponent: number): number {
    if (exponent < 0) throw new Stop(`the exponent ${exponent} is negative`);
    return exponent;
  },
  exact,
  /** For `x++` and `x--`, which give the value before the step. */
  stepped(before: unknown, step: number): unknown {
    if (typeof before === "number") exact(before + step);
    return before;
  },
  present(value: unknown): unknown {
    if (value === null || value === undefined) throw new Stop(`a value marked with ! is ${value}`);
    return value;
  },
});

function held(value: unknown, { shape, text }: Claim): unknown {
  if (!fits(value, shape)) throw new Stop(`${showValue(value)} is not of type ${text}`);
  return value;
}

function* eachHeld(values: Iterable<unknown>, claim: Claim): Generator<unknown> {
  for (const value of values) yield held(value, claim);
}

/** What the files of one model share. */
export interface Records {
  readonly lasting: Lasting;
  readonly keyOrder: KeyOrder;
}

interface FileOperations extends Pick<Lasting, "keep"> {
  isLoading(): boolean;
  /** Gives `value`, whose keys are about to be listed. */
  listed(value: unknown, isDeep: boolean): unknown;
  /** Gives `base`, from which `key` is about to be read. */
  having(base: unknown, key: unknown, place: string): unknown;
  field(base: Record<number, unknown>, key: number, place: string): unknown;
  cast(value: unknown, place: string): unknown;
  /** `verdict` is what a type guard says of `subject`. */
  guard(verdict: unknown, subject: unknown, place: string): unknown;
}

interface ModuleOperations {
  /** The file's own statements come next. */
  imported(): void;
  /** The file has run. */
  declared(bindings: [name: string, value: unknown][]): void;
}

export type Operations = typeof STRICT_OPERATIONS & FileOperations & ModuleOperations;

export function strictOperationsOf(
  { claims, fields }: Findings,
  { lasting, keyOrder }: Records,
  module: ModuleOperations,
): Operations {
  return Object.freeze<Operations>({
    ...STRICT_OPERATIONS,
    isLoading: () => lasting.isLoading,
    keep: (read, isAssigned) => lasting.keep(read, isAssigned),
    listed: (value, isDeep) => (keyOrder.note(value, isDeep), value),
    having: (base, key, place) => (requireField(base, key, fields[place]), base),
    field: (base, key, place) => (requireField(base, key, fields[place]), base[key]),
    ...module,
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
