/** Which types are storable: allowed in a state or a collection, and comparable structurally. */
import type { ts } from "ts-morph";
import type { Span } from "../../../support/source.js";
import { componentTypes, type Field, isDeclared, type Type, typesWithin } from "../../ir/types.js";
import { Refused } from "../source/refusals.js";
import { IN_ORDER } from "../source/rewrites.js";
import { showType, withoutNull } from "./basic.js";

function faultOf(type: Type, at?: ts.Node | Span): Refused | null {
  if (type.kind === "option" && type.missing === "either")
    return new Refused(
      "undefined",
      `${showType(type)} has two ways to be missing, and a model keeps only one`,
      "Use either null or undefined, or turn the one into the other with ?? null.",
      at,
    );
  if (!("form" in type)) return null;
  if (type.form === "unordered")
    return new Refused(
      "set-order",
      "this array depends on the order in which a set is visited",
      IN_ORDER,
      at,
    );
  if (type.form !== "native") return null;
  const [key] = componentTypes(type);
  if (!["set", "map"].includes(withoutNull(key).kind)) return null;
  const message = `the keys of a stored ${showType(type)} must be numbers, strings or booleans`;
  return new Refused(
    "unsupported-type",
    message,
    `Use a ${type.kind === "set" ? "SetOf" : "MapOf"}.`,
    at,
  );
}

/** Why a value of this type cannot be stored or compared, if it cannot. */
export function storageFault(type: Type, at?: ts.Node | Span): Refused | null {
  return typesWithin(type).flatMap((part) => faultOf(part, at) ?? [])[0] ?? null;
}

/** The storage faults of these fields and of nested ones, each at the field's declaration. */
export function storageFaults(fields: readonly Field[]): Refused[] {
  const within = (type: Type, at: Span): Refused[] =>
    isDeclared(type)
      ? []
      : [faultOf(type, at) ?? componentTypes(type).flatMap((part) => within(part, at))].flat();
  const nested = [...new Set(fields.flatMap(({ type }) => typesWithin(type)))].flatMap((type) => {
    if (type.kind === "union") return type.variants.flatMap((variant) => variant.fields);
    return type.kind === "record" ? type.fields : [];
  });
  return [...fields, ...nested].flatMap(({ type, span }) => within(type, span));
}
