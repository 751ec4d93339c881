/**
 * The hooks for comparisons by identity. A model's values are equal by contents, and JavaScript
 * compares objects by identity. Interning (hash-consing) changes which objects are identical, so
 * these throw wherever the two could give different answers.
 */
import { equal, stampOf, ValueError } from "../../../../runtime/intern.js";
import { showValue } from "../../../../runtime/show.js";
import { isPlainNative } from "../../../../runtime/native.js";
import { CheckError } from "./errors.js";
import { unlessThrows } from "../../../../support/errors.js";

export function isRecordOrArray(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === Array.prototype || prototype === null;
}

/** Whether interning could merge this object with an equal one that Node tells from it. */
export const hasIdentity = (value: unknown): value is object =>
  isRecordOrArray(value) || isPlainNative(value);

/** False for objects that `equal` cannot compare, such as records of functions. */
function haveSameContents(a: object, b: object): boolean {
  return unlessThrows(() => equal(a, b), ValueError) ?? false;
}

function requireComparable(a: unknown, b: unknown): void {
  if (!hasIdentity(a) || !hasIdentity(b)) return;
  if (a === b ? stampOf(a) >= 0 : haveSameContents(a, b))
    throw new CheckError(
      `${showValue(a)} is compared with an equal value by identity, which a state does not keep; ` +
        "use equal(a, b), as in xs.some((x) => equal(x, y)), or a SetOf or MapOf",
    );
}

/** Throws if a search of `items` by identity could differ from a search by contents. */
export function requireFindable(sought: unknown, items: Iterable<unknown>): void {
  if (hasIdentity(sought)) for (const item of items) requireComparable(sought, item);
}

export const IDENTITY_HOOKS = {
  strictEquals(a: unknown, b: unknown): boolean {
    if (typeof a === "object" && typeof b === "object") requireComparable(a, b);
    return a === b;
  },
  looseEquals(a: unknown, b: unknown): boolean {
    requireComparable(a, b);
    return a == b;
  },
  /** Rejects a record or an array compared with an unknown operand, as in a `case`. */
  primitive(value: unknown): unknown {
    if (hasIdentity(value))
      throw new CheckError(
        `${showValue(value)} is compared by identity, which a state does not keep; use equal(a, b)`,
      );
    return value;
  },
  /** For a function used as a value: its checked version, if it compares by identity. */
  checkedMethod(method: unknown): unknown {
    return CHECKED.get(method) ?? method;
  },
  /** Calls a method that may compare by identity. */
  callChecked(owner: Record<string, unknown>, name: string, ...given: unknown[]): unknown {
    const method = owner[name];
    if (typeof method !== "function") throw new TypeError(`${name} is not a function`);
    return Reflect.apply(CHECKED.get(method) ?? method, owner, given);
  },
};

type Method = (this: never, ...given: never[]) => unknown;

const { includes, indexOf, lastIndexOf } = Array.prototype;

const CHECKED = new Map<unknown, Method>([
  ...[includes, indexOf, lastIndexOf].map((method): [unknown, Method] => [
    method,
    function (this: unknown[], ...given: unknown[]): unknown {
      requireFindable(given[0], this);
      return Reflect.apply(method, this, given);
    },
  ]),
  [
    Object.is,
    (a: unknown, b: unknown): boolean => {
      requireComparable(a, b);
      if (a === b && !Object.is(a, b))
        throw new CheckError("Object.is tells -0 from 0, which a state does not; use ===");
      return Object.is(a, b);
    },
  ],
]);
