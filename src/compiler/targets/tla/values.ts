/** A value of the runtime as a TLA+ expression. */
import type { Field, Type } from "../../ir/types.js";
import { entriesIn, fieldIn, fieldsAt, tagged } from "../../analysis/representation.js";
import type { SetOf } from "../../../runtime/index.js";
import { NoVerdictError } from "../../../support/errors.js";
import { showPlace, type Span } from "../../../support/source.js";
import type { Translation } from "./context.js";
import { atom, integer, record, set, setInfix, type TlaTerm, tuple } from "./syntax.js";
import { quote } from "./text.js";

export const TLC_MAX_INT = 2 ** 31 - 1;

/** Thrown when a value contains an integer outside TLC's 32 bits. */
export class TooLargeError extends NoVerdictError {}

type Integer = number | bigint;

export const fitsTlc = (value: Integer): boolean =>
  value >= -1 - TLC_MAX_INT && value <= TLC_MAX_INT;

export function tooLarge(value: Integer, span?: Span): TooLargeError {
  const message = `${value} is too large for TLC, whose integers have 32 bits`;
  return new TooLargeError(span ? `${showPlace(span)}: ${message}` : message);
}

/** TLC holds -2^31, but cannot read the numeral 2^31. */
export const printInteger = (value: Integer): TlaTerm =>
  Number(value) === -1 - TLC_MAX_INT ? atom(`(-${TLC_MAX_INT} - 1)`) : integer(value);

export type PrintPart = (value: unknown, type: Type) => TlaTerm;

/** `part` prints the value's components. By default it prints them in full. */
export function printValue(
  given: unknown,
  type: Type,
  model: Translation,
  part: PrintPart = (inner, innerType) => printValue(inner, innerType, model),
): TlaTerm {
  const { names } = model;
  const value = tagged(given, type);
  const fieldsOf = (fields: readonly Field[]): [string, TlaTerm][] =>
    fields.map((field) => [
      names.field(type, field.name, field.type),
      part(fieldIn(value, field.name), field.type),
    ]);
  if (value === null || value === undefined) return model.null();
  switch (type.kind) {
    case "bool":
      return atom(value ? "TRUE" : "FALSE");
    case "int":
      if (!fitsTlc(value as Integer)) throw tooLarge(value as Integer);
      return printInteger(value as Integer);
    case "string":
    case "enum":
      return atom(quote(value as string));
    case "option":
      return printValue(value, type.of, model, part);
    case "record":
      return record(fieldsOf(type.fields));
    case "union": {
      const tag = (value as Record<string, string>)[type.discriminant];
      return record([[names.tag(type), atom(quote(tag))], ...fieldsOf(fieldsAt(value, type))]);
    }
    case "tuple":
      return tuple(type.items.map((item, i) => part((value as unknown[])[i], item)));
    case "seq":
      return tuple((value as unknown[]).map((item) => part(item, type.of)));
    case "set":
      return set(Array.from(value as SetOf<unknown>, (item) => part(item, type.of)));
    case "map": {
      const entries = entriesIn(value, type);
      if (entries.every(([key], i) => key === i + 1))
        return tuple(entries.map(([, image]) => part(image, type.value)));
      return entries
        .map(([key, image]) => setInfix(part(key, type.key), ":>", part(image, type.value)))
        .reduce((left, right) => setInfix(left, "@@", right));
    }
  }
}
