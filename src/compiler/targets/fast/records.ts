/** Builds and reads records and the variants of unions, which lie alike in the heap. */
import type { ExprOf } from "../../ir/expr.js";
import { type RecordType, sameType, type UnionType, type Variant } from "../../ir/types.js";
import type { Atom } from "./code.js";
import type { Context } from "./context.js";

export const namesOf = (type: RecordType): string[] => type.fields.map(({ name }) => name);

const variantNames = (type: UnionType, variant: Variant): string[] => [
  type.discriminant,
  ...variant.fields.map(({ name }) => name),
];

export const partOf = (id: Atom, index: number | string): string =>
  `heap.words[${id} + ${typeof index === "number" ? index + 1 : `1 + ${index}`}]`;

export const fieldOf = (id: Atom, names: readonly string[], name: string): string =>
  partOf(id, names.toSorted().indexOf(name));

export function pushAll(cx: Context, parts: readonly Atom[]): Atom {
  const base = cx.code.constant("heap.top");
  for (const part of parts) cx.code.line(`heap.push(${part});`);
  return base;
}

export function buildRecord(cx: Context, names: readonly string[], parts: readonly Atom[]): Atom {
  const sorted = names.toSorted();
  const base = pushAll(
    cx,
    sorted.map((name) => parts[names.indexOf(name)]),
  );
  return cx.code.constant(`heap.intern(${cx.constants.recordHeader(sorted)}, ${base})`);
}

export function tagOf(cx: Context, type: UnionType, id: Atom): Atom {
  const reads = type.variants.map((variant) => {
    const names = variantNames(type, variant).sort();
    return [cx.constants.recordHeader(names), fieldOf(id, names, type.discriminant)] as const;
  });
  const [, usual] = reads[0];
  const others = [...new Map(reads)].filter(([, read]) => read !== usual);
  const tests = others.map(([header, read]) => `heap.words[${id}] === ${header} ? ${read} : `);
  return cx.code.constant(tests.join("") + usual);
}

export function variantField(cx: Context, expr: ExprOf<"field">, type: UnionType, id: Atom): Atom {
  const tag = tagOf(cx, type, id);
  const tests = type.variants
    .filter(({ fields }) => fields.some((f) => f.name === expr.name && sameType(f.type, expr.type)))
    .map((variant) => {
      const read = fieldOf(id, variantNames(type, variant), expr.name);
      return `${tag} === ${cx.constant(variant.tag)} ? ${read} : `;
    });
  return cx.code.constant(`${tests.join("")}fail()`);
}
