/** Turns a run-time value, such as a parameter's, into an IR expression to print in a theory. */
import { entriesIn, fieldIn, tagged, toIr } from "../../analysis/representation.js";
import { collection, literal, op } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Field } from "../../ir/types.js";
import type { Type } from "../../ir/types.js";

type Fields = Readonly<Record<string, unknown>>;

export function valueExpr(given: unknown, type: Type): Expr {
  const value = tagged(given, type);
  const fieldsOf = (fields: readonly Field[]): { name: string; value: Expr }[] =>
    fields.map((field) => ({
      name: field.name,
      value: valueExpr(fieldIn(value, field.name), field.type),
    }));
  switch (type.kind) {
    case "option":
      if (value === null || value === undefined) return literal(null, type);
      return op("some", type, valueExpr(value, type.of));
    case "set":
    case "seq": {
      const items = Array.from(value as Iterable<unknown>, (item) => valueExpr(item, type.of));
      return collection(type, items);
    }
    case "tuple": {
      const items = type.items.map((item, i) => valueExpr((value as unknown[])[i], item));
      return collection(type, items);
    }
    case "map":
      return entriesIn(value, type).reduce(
        (map, [key, image]) =>
          op("put", type, map, valueExpr(key, type.key), valueExpr(image, type.value)),
        collection(type, []),
      );
    case "record":
      return { kind: "record", fields: fieldsOf(type.fields), type };
    case "union": {
      const tag = (value as Fields)[type.discriminant];
      const variant = type.variants.find((candidate) => candidate.tag === tag);
      if (!variant) throw new Error(`${type.name} has no variant ${String(tag)}`);
      return { kind: "variant", tag: variant.tag, fields: fieldsOf(variant.fields), type };
    }
    case "int":
      return literal(toIr(value, type) as number, type);
    default:
      return literal(value as boolean | number | string, type);
  }
}
