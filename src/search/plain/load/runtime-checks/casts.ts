/**
 * Tests a value against the type that it is cast to. The compiler relies on literal types such as
 * `0 | 1`, which TypeScript lets a cast assert without proof.
 */
import { BagOf, MapOf, SetOf } from "../../../../runtime/index.js";
import { showValue } from "../../../../runtime/show.js";
import { CheckError } from "./errors.js";
import { inAnyOrder } from "./insertion-order.js";

/** The part of a type that can be tested at run time. The shape `null` accepts every value. */
export type Shape =
  | null
  | { readonly is: boolean | number | string | null }
  | { readonly typeOf: string }
  | { readonly either: readonly Shape[] }
  /** The elements of an array or a set, or the entries of a map as pairs. */
  | { readonly each: Shape }
  /** The fields of a record or a tuple. `other` applies to the fields that are not listed. */
  | { readonly parts: readonly (readonly [string, Shape])[]; readonly other?: Shape };

const COLLECTIONS = [Array, SetOf, BagOf, MapOf, Set, Map];

/** A part that is missing is let through: a value may be cast first and filled in later. */
function fits(value: unknown, shape: Shape): boolean {
  if (shape === null) return true;
  if ("is" in shape) return value === shape.is;
  if ("typeOf" in shape) return typeof value === shape.typeOf && value !== null;
  if ("either" in shape) return shape.either.some((option) => fits(value, option));
  if (typeof value !== "object" || value === null) return false;
  const partFits = (part: unknown, wanted: Shape): boolean =>
    part === undefined || fits(part, wanted);
  if ("each" in shape) {
    if (!COLLECTIONS.some((kind) => value instanceof kind)) return false;
    for (const element of inAnyOrder(value) as Iterable<unknown>)
      if (!partFits(element, shape.each)) return false;
    return true;
  }
  const { parts, other } = shape;
  return (
    parts.every(([name, wanted]) => partFits((value as Record<string, unknown>)[name], wanted)) &&
    (!other || Object.values(value).every((part) => partFits(part, other)))
  );
}

export function hasLiteral(shape: Shape | undefined): boolean {
  if (!shape || "typeOf" in shape) return false;
  if ("is" in shape) return shape.is !== null;
  if ("either" in shape) return shape.either.some(hasLiteral);
  if ("each" in shape) return hasLiteral(shape.each);
  return hasLiteral(shape.other) || shape.parts.some(([, part]) => hasLiteral(part));
}

/** A cast or a type guard whose type contains a literal type. */
export interface Cast {
  readonly shape: Shape;
  /** The type, for a message. */
  readonly text: string;
  /** Set if a function is cast. `shape` then applies to what it returns or yields. */
  readonly of?: "result" | "yields";
}

export function requireType(value: unknown, { shape, text }: Cast): unknown {
  if (!fits(value, shape)) throw new CheckError(`${showValue(value)} is not of type ${text}`);
  return value;
}

function* requireEach(values: Iterable<unknown>, cast: Cast): Generator<unknown> {
  for (const value of values) yield requireType(value, cast);
}

/** A function is wrapped, to test what it returns or yields. */
export function checkedCast(value: unknown, cast: Cast): unknown {
  if (!cast.of) return requireType(value, cast);
  return (...args: unknown[]): unknown => {
    const result = (value as (...args: unknown[]) => Iterable<unknown>)(...args);
    return cast.of === "yields" ? requireEach(result, cast) : requireType(result, cast);
  };
}
