/** States that a value's sets and maps are finite: a model's always are, but HOL's need not be. */
import { isVariant, item, op, select, use } from "../../../ir/build.js";
import type { Expr } from "../../../ir/expr.js";
import { BOOL, isRecursive, setType, type Type } from "../../../ir/types.js";
import { printExpr } from "../expr.js";
import type { Locals } from "../locals.js";
import { apply, bounded, chain, type HolTerm, infix } from "../term.js";

/** The conjuncts of the finiteness condition; none if the type contains no set or map. */
export function finiteness(value: Expr, locals: Locals): HolTerm[] {
  const print = (expr: Expr): HolTerm => printExpr(expr, locals);
  const within = (part: Expr): HolTerm[] => finiteness(part, locals);
  const each = (set: Expr, type: Type): HolTerm[] => {
    const variable = { name: "x", type };
    const [name, inner] = locals.bind(variable);
    const parts = finiteness(use(variable), inner);
    return parts.length > 0 ? [bounded("∀", name, print(set), chain("∧", parts))] : [];
  };
  const provided = (condition: Expr, parts: HolTerm[]): HolTerm[] =>
    parts.length > 0 ? [infix(print(condition), "⟶", chain("∧", parts))] : [];
  const fields = (all: readonly { name: string; type: Type }[]): HolTerm[] =>
    all.flatMap(({ name, type }) => within(select(value, name, type)));
  const { type } = value;
  // Reaching all the sets in a recursive value would need a recursive formula.
  if (isRecursive(type)) return [];
  switch (type.kind) {
    case "set":
      return [apply("finite", print(value)), ...each(value, type.of)];
    case "seq":
      return each(op("elements", setType(type.of), value), type.of);
    case "map":
      return [
        ...within(op("keys", setType(type.key), value)),
        ...each(op("values", setType(type.value), value), type.value),
      ];
    case "option":
      return provided(
        op("not", BOOL, op("isNull", BOOL, value)),
        within(op("unwrap", type.of, value)),
      );
    case "tuple":
      return type.items.flatMap((_, index) => within(item(value, index)));
    case "record":
      return fields(type.fields);
    case "union":
      return type.variants.flatMap(({ tag, fields: own }) =>
        provided(isVariant(value, tag), fields(own)),
      );
    case "bool":
    case "int":
    case "string":
    case "enum":
      return [];
  }
}
