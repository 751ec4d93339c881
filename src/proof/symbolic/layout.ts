/** Records, tuples, options and unions as sums of products: tags, each with a row of components. */
import type { Type } from "../../compiler/ir/types.js";
import { canonical } from "../../runtime/intern.js";
import { getOrInsert } from "../../support/maps.js";

export interface Component {
  readonly name: string;
  readonly type: Type;
}

type Layout = ReadonlyMap<string, readonly Component[]>;

/** The one tag of a record or a tuple, and that of an option with a value. */
export const WHOLE = "";
export const NULL = "null";

const layouts = new WeakMap<Type, Layout>();

function rowsOf(type: Type): [string, readonly Component[]][] {
  switch (type.kind) {
    case "record":
      return [[WHOLE, type.fields]];
    case "tuple":
      return [[WHOLE, type.items.map((item, i) => ({ name: String(i), type: item }))]];
    case "option":
      return [
        [NULL, []],
        [WHOLE, [{ name: "", type: type.of }]],
      ];
    case "union":
      return type.variants.map(({ tag, fields }) => [tag, fields]);
    default:
      return [];
  }
}

/** The components of each tag. Empty for a type that is not a sum of products. */
export function layoutOf(type: Type): Layout {
  return getOrInsert(layouts, type, () => new Map(rowsOf(type)));
}

export const partsOf = (type: Type, tag: string): readonly Component[] =>
  layoutOf(type).get(tag) ?? [];

export function takeApart(type: Type, value: unknown): [tag: string, parts: unknown[]] {
  if (type.kind === "option") return value === null ? [NULL, []] : [WHOLE, [value]];
  const fields = value as Record<string, unknown>;
  const tag = type.kind === "union" ? (fields[type.discriminant] as string) : WHOLE;
  return [tag, partsOf(type, tag).map(({ name }) => fields[name])];
}

export function putTogether(type: Type, tag: string, parts: readonly unknown[]): unknown {
  if (type.kind === "option") return tag === NULL ? null : parts[0];
  if (type.kind === "tuple") return canonical(parts);
  const fields = partsOf(type, tag).map(({ name }, i) => [name, parts[i]]);
  if (type.kind === "union") fields.unshift([type.discriminant, tag]);
  return canonical(Object.fromEntries(fields));
}

/** The type of a set's or an array's elements, or of a map's keys. */
export function memberType(type: Type): Type {
  return type.kind === "map" ? type.key : "of" in type ? type.of : type;
}
