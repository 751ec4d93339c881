/** Code that builds and reads records and variants, which have the same layout in the heap. */
import type { ExprOf } from "../../ir/expr.js";
import { type RecordType, sameType, type UnionType, type Variant } from "../../ir/types.js";
import type { FastContext } from "./context.js";
import { KIND_BITS, Own } from "./layout.js";
import { addressOf, either, load, numeral, same, shiftedDown } from "./wasm/instructions.js";
import { type Operand, THREAD, type Wasm } from "./wasm/instructions.js";

export const namesOf = (type: RecordType): string[] => type.fields.map(({ name }) => name);

const variantNames = (type: UnionType, variant: Variant): string[] => [
  type.discriminant,
  ...variant.fields.map(({ name }) => name),
];

const headerOf = (id: Operand): Wasm => load(addressOf(id));

export const countOf = (id: Operand): Wasm => shiftedDown(headerOf(id), KIND_BITS);

export const partOf = (id: Operand, index: number): Wasm => load(addressOf(id), 1 + index);

export const fieldOf = (id: Operand, names: readonly string[], name: string): Wasm =>
  partOf(id, names.toSorted().indexOf(name));

/** Returns the offset on the heap's stack at which the parts begin. */
export function pushAll(cx: FastContext, parts: readonly Operand[]): Operand {
  const base = cx.code.local(load(THREAD, Own.top));
  for (const part of parts) cx.code.line(cx.code.command("push", part));
  return base;
}

export function buildRecord(
  cx: FastContext,
  names: readonly string[],
  parts: readonly Operand[],
): Operand {
  const sorted = names.toSorted();
  const base = pushAll(
    cx,
    sorted.map((name) => parts[names.indexOf(name)]),
  );
  return cx.operation("intern", numeral(cx.constants.recordHeader(sorted)), base);
}

export function tagOf(cx: FastContext, type: UnionType, id: Operand): Operand {
  const places = type.variants.map((variant) => {
    const names = variantNames(type, variant).sort();
    return [cx.constants.recordHeader(names), names.indexOf(type.discriminant)] as const;
  });
  const [, usual] = places[0];
  const others = [...new Map(places)].filter(([, place]) => place !== usual);
  return cx.code.local(
    others.reduce(
      (rest, [header, place]) => either(same(headerOf(id), header), partOf(id, place), rest),
      partOf(id, usual),
    ),
  );
}

export function variantField(
  cx: FastContext,
  expr: ExprOf<"field">,
  type: UnionType,
  id: Operand,
): Operand {
  const tag = tagOf(cx, type, id);
  const read = type.variants
    .filter(({ fields }) => fields.some((f) => f.name === expr.name && sameType(f.type, expr.type)))
    .reduce((rest, variant) => {
      const field = fieldOf(id, variantNames(type, variant), expr.name);
      return either(same(tag, cx.constant(variant.tag)), field, rest);
    }, cx.code.fail());
  return cx.code.local(read);
}
