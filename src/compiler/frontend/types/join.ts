/** The join (least upper bound) of types. Records may be joined into a discriminated union. */
import {
  componentTypes,
  type Field,
  INT,
  isRecursive,
  seqType,
  STRING,
  type Type,
  type UnionType,
  type Variant,
} from "../../ir/types.js";
import { refuse, unlessRefused } from "../source/refusals.js";
import {
  capitalised,
  fieldNamed,
  formOf,
  isArray,
  isStructure,
  mapType,
  NEVER,
  NUMERAL,
  optionType,
  orUndefined,
  REFUSED,
  sameNames,
  showType,
  type Structure,
  withoutNull,
} from "./basic.js";
import type { TypeTable } from "./table.js";
import { isSubtype, variantsBy } from "./subtyping.js";
import type { Span } from "../../../support/source.js";
import { isUntagged, memberType, TYPE_NAMES, TYPEOF, typeNameOf } from "../../ir/untagged.js";

/** Joins two lists of fields. A field that one side lacks becomes optional. */
function joinFields(table: TypeTable, a: readonly Field[], b: readonly Field[]): Field[] | null {
  const fields: Field[] = [];
  for (const field of [...a, ...b.filter(({ name }) => !fieldNamed(a, name))]) {
    const [left, right] = [a, b].map((side) => fieldNamed(side, field.name)?.type);
    const type = left && right ? tryJoin(table, left, right) : orUndefined(field.type);
    if (!type) return null;
    fields.push({ ...field, type });
  }
  return fields;
}

function mergeVariants(
  table: TypeTable,
  parts: readonly Structure[],
  by: string,
  isExact: boolean,
): Variant[] | null {
  const merged = new Map<string, Variant>();
  for (const part of parts) {
    const variants = variantsBy(part, by);
    if (!variants) return null;
    for (const variant of variants) {
      const known = merged.get(variant.tag);
      if (known && isExact && !sameNames(known.fields, variant.fields)) return null;
      const fields = known ? joinFields(table, known.fields, variant.fields) : variant.fields;
      if (!fields) return null;
      merged.set(variant.tag, { ...variant, fields });
    }
  }
  return [...merged.values()];
}

/**
 * The union of `parts` on the discriminant that separates them best, or null if there is none.
 * `isExact` requires records with one tag to have the same fields; it is relaxed if that fails.
 */
export function unite(
  table: TypeTable,
  parts: readonly Structure[],
  isExact = true,
): UnionType | null {
  const [first] = parts;
  const names = first.kind === "union" ? [first.discriminant] : first.fields.map((f) => f.name);
  let best: { name: string; variants: Variant[]; overlap: number } | null = null;
  for (const name of names) {
    const variants = mergeVariants(table, parts, name, isExact);
    if (!variants || variants.length < 2) continue;
    const listed = parts.reduce((sum, part) => sum + (variantsBy(part, name)?.length ?? 0), 0);
    const overlap = listed - variants.length;
    if (!best || overlap < best.overlap) best = { name, variants, overlap };
  }
  if (best) return table.unionOf(best.name, best.variants, first.span);
  return isExact ? unite(table, parts, false) : null;
}

/** Whether no value of the type can be taken for one of the IR's tagged values. */
const isTellable = (type: Type): boolean =>
  type.kind === "map"
    ? type.form !== "unordered" && (type.form !== "dictionary" || type.key.kind === "int")
    : type.kind === "record"
      ? !fieldNamed(type.fields, TYPEOF)
      : type.kind !== "union" ||
        (type.discriminant !== TYPEOF &&
          type.variants.every(({ fields }) => !fieldNamed(fields, TYPEOF)));

/** The union of types that `typeof` tells apart, such as `number | "none"`. Null if there is none. */
function mixed(table: TypeTable, types: readonly Type[], at?: Span): Type | null {
  const span = at ?? types.find(isUntagged)?.span;
  const members = types
    .flatMap((type) =>
      isUntagged(type) ? type.variants.map((one) => memberType(one, type)) : [type],
    )
    .filter((type) => type !== NEVER)
    .map((type) => (type === NUMERAL ? STRING : type));
  if (!span || members.some((type) => type.kind === "int" && type !== INT)) return null;
  const groups = TYPE_NAMES.map((name) => members.filter((type) => typeNameOf(type) === name));
  const joined = groups
    .filter((group) => group.length > 0)
    .map((group) => unlessRefused(() => join(table, group)));
  if (joined.length < 2 || !joined.every((type) => !!type && isTellable(type))) return null;
  const texts = joined.flatMap((type) => (type?.kind === "enum" ? type.members.toSorted() : []));
  const variants = (joined as Type[]).flatMap((type): Variant[] => {
    if (type.kind === "enum") return texts.map((tag) => ({ tag, fields: [] }));
    let tag: string = typeNameOf(type);
    const name = `as${capitalised(tag)}`;
    while (texts.includes(tag)) tag += "_";
    return [{ tag, fields: [{ name, span, type: table.toNamed(type) }] }];
  });
  return table.untaggedOf(variants, span);
}

/**
 * As `join`, but values that `typeof` tells apart may meet too. Only for places where JavaScript
 * passes a value on as it is, and so not for keys or comparisons.
 */
export function joinMixed(table: TypeTable, types: readonly Type[], span: Span): Type {
  const union = (): Type | null => {
    const present = mixed(table, types.map(withoutNull), span);
    const options = types.flatMap((type) => (type.kind === "option" ? [type] : []));
    return present && options.reduce((sum, { missing }) => optionType(sum, missing), present);
  };
  return unlessRefused(() => join(table, types)) ?? union() ?? join(table, types);
}

function tryJoin(table: TypeTable, a: Type, b: Type): Type | null {
  if (a === REFUSED || b === REFUSED) return REFUSED;
  if (isSubtype(b, a)) return a;
  if (isSubtype(a, b)) return b;
  const within = (x: Type, y: Type, wrap: (of: Type) => Type): Type | null => {
    const of = tryJoin(table, x, y);
    return of && wrap(of);
  };
  if (a.kind === "option" || b.kind === "option")
    return within(withoutNull(a), withoutNull(b), (of) =>
      [a, b].reduce(
        (sum, side) => (side.kind === "option" ? optionType(sum, side.missing) : sum),
        of,
      ),
    );
  if (isUntagged(a) || isUntagged(b)) return mixed(table, [a, b]);
  if (formOf(a) !== formOf(b) || (isRecursive(a) && isRecursive(b))) return null;
  if (a.kind === "enum" && b.kind === "enum")
    return table.enumOf([...a.members, ...b.members], a.span);
  if ((a === NUMERAL && b.kind === "enum") || (b === NUMERAL && a.kind === "enum")) return STRING;
  if (a.kind === "set" && b.kind === "set") return within(a.of, b.of, (of) => ({ ...a, of }));
  if (a.kind === "map" && b.kind === "map") {
    const key = tryJoin(table, a.key, b.key);
    return key && within(a.value, b.value, (value) => mapType(key, value, a.form));
  }
  if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length) {
    const items = a.items.map((item, i) => tryJoin(table, item, b.items[i]));
    return items.every((item) => item !== null) ? { kind: "tuple", items } : null;
  }
  if (isArray(a) && isArray(b)) {
    const items = [a, b].flatMap(componentTypes);
    const of = items.reduce<Type | null>((sum, type) => sum && tryJoin(table, sum, type), NEVER);
    return of && seqType(of);
  }
  if (!isStructure(a) || !isStructure(b)) return null;
  if (a.kind !== "record" || b.kind !== "record") return unite(table, [a, b]);
  const merged = (): Type | null => {
    const fields = joinFields(table, a.fields, b.fields);
    return fields && table.recordOf(fields, a.span);
  };
  const united = (): Type | null => unite(table, [a, b]);
  return sameNames(a.fields, b.fields) ? (merged() ?? united()) : (united() ?? merged());
}

export function join(table: TypeTable, types: readonly Type[]): Type {
  // Join all enums in one step, so that a long list of string literals takes linear time.
  if (types.length > 2 && types.every((type) => type.kind === "enum"))
    return table.enumOf(
      types.flatMap((type) => type.members),
      types[0].span,
    );
  let sum = NEVER;
  for (const type of types) {
    const next = tryJoin(table, sum, type);
    // A pairwise join may merge two variants into a record that a third does not fit.
    const whole = !next && types.length > 2 && types.every(isStructure) && unite(table, types);
    if (whole) return whole;
    sum =
      next ??
      refuse(
        undefined,
        "mixed-types",
        `${showType(sum)} and ${showType(type)} cannot be values of one type`,
        'Use records with a field that tells them apart, such as { kind: "count", n: 1 }.',
      );
  }
  return sum;
}

export const joinOf = (table: TypeTable, values: readonly { readonly type: Type }[]): Type =>
  join(
    table,
    values.map(({ type }) => type),
  );
