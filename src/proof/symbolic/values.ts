/**
 * Symbolic values: a model's values as functions of a circuit's inputs. A value that is not needed,
 * as in an absent entry or after a throw, is a don't-care and need not keep the invariants below.
 */
import { simplestVariant, type Type } from "../../compiler/ir/types.js";
import { mapFrom, MapOf, mapOf, setFrom, SetOf, setOf } from "../../runtime/collections.js";
import { canonical } from "../../runtime/intern.js";
import { getOrInsert } from "../../support/maps.js";
import { type Valuation, type Bit, type Circuit, FALSE, TRUE } from "./circuit.js";
import { layoutOf, memberType, partsOf, putTogether, takeApart } from "./layout.js";

export type Scalar = number | string;

export interface Guarded<T = Sym> {
  readonly when: Bit;
  readonly value: T;
}

/** A set or a map. The keys that are present are distinct. A scalar key is always a constant. */
export interface SymbolicTable {
  readonly entries: ReadonlyMap<Sym, Guarded>;
  /** The keys that are not constants. */
  readonly loose: readonly Sym[];
}

export type Sym =
  /** A constant. It is hash-consed, so `===` compares them. */
  | { readonly kind: "known"; readonly value: unknown; table?: SymbolicTable }
  | { readonly kind: "bit"; readonly bit: Bit }
  /** An integer or a string, one-hot. Exactly one case holds, as it does for a `variant`. */
  | { readonly kind: "atom"; readonly cases: ReadonlyMap<Scalar, Bit> }
  | { readonly kind: "variant"; readonly cases: ReadonlyMap<string, Guarded<readonly Sym[]>> }
  | { readonly kind: "table"; readonly table: SymbolicTable }
  /** An array. The slots that are present come first. */
  | { readonly kind: "array"; readonly slots: readonly Guarded[] };

type Of<Kind extends Sym["kind"]> = Extract<Sym, { kind: Kind }>;

const knowns = new Map<unknown, Sym>();

/** A constant. The value must be canonical. */
export function known(value: unknown): Sym {
  return getOrInsert(knowns, value, () => ({ kind: "known", value: value === 0 ? 0 : value }));
}

export const isKnown = (sym: Sym): sym is Of<"known"> => sym.kind === "known";
export const always = <T>(value: T): Guarded<T> => ({ when: TRUE, value });
export const whens = (items: readonly Guarded<unknown>[]): Bit[] => items.map(({ when }) => when);
export const isPossible = ({ when }: Guarded<unknown>): boolean => when !== FALSE;
const isFixed = ({ when, value }: Guarded): boolean => when === TRUE && isKnown(value);
const plain = (sym: Sym): unknown => (sym as Of<"known">).value;

/** The items, each present only where `condition` holds too. */
export const provided = (c: Circuit, condition: Bit, items: readonly Guarded[]): Guarded[] =>
  items.map(({ when, value }) => ({ when: c.and(condition, when), value }));

/** The dummy value of a set's entries, since sets are represented like maps. */
export const MEMBER = known(null);

/** Some value of the type, for a don't-care. */
export function blank(type: Type): unknown {
  switch (type.kind) {
    case "bool":
      return false;
    case "int":
      return 0;
    case "string":
      return "";
    case "enum":
      return type.members[0];
    case "set":
      return setOf();
    case "map":
      return mapOf();
    case "seq":
      return canonical([]);
    default: {
      const [first] = layoutOf(type).keys();
      const tag = type.kind === "union" ? simplestVariant(type).tag : first;
      const parts = partsOf(type, tag).map((part) => blank(part.type));
      return putTogether(type, tag, parts);
    }
  }
}

export function fromBit(bit: Bit): Sym {
  return Math.abs(bit) === TRUE ? known(bit === TRUE) : { kind: "bit", bit };
}

export function bitOf(sym: Sym): Bit {
  return isKnown(sym) ? (sym.value ? TRUE : FALSE) : (sym as Of<"bit">).bit;
}

export function fromAtoms(type: Type, all: Iterable<readonly [Scalar, Bit]>): Sym {
  const cases = [...all].filter(([, when]) => when !== FALSE);
  if (cases.length <= 1) return known(cases[0]?.[0] ?? blank(type));
  return { kind: "atom", cases: new Map(cases) };
}

export function atomsOf<A extends Scalar = Scalar>(sym: Sym): ReadonlyMap<A, Bit> {
  const cases = isKnown(sym) ? new Map([[sym.value, TRUE]]) : (sym as Of<"atom">).cases;
  return cases as ReadonlyMap<A, Bit>;
}

/** A case split of a scalar into each value that it may have. */
export const casesOf = (sym: Sym): Guarded[] =>
  Array.from(atomsOf(sym), ([atom, when]) => ({ when, value: known(atom) }));

export function fromVariants(
  type: Type,
  all: readonly (readonly [string, Guarded<readonly Sym[]>])[],
): Sym {
  const cases = all.filter(([, variant]) => isPossible(variant));
  if (cases.length === 0) return known(blank(type));
  if (cases.length > 1) return { kind: "variant", cases: new Map(cases) };
  const [[tag, { value }]] = cases;
  if (value.every(isKnown)) return known(putTogether(type, tag, value.map(plain)));
  return { kind: "variant", cases: new Map([[tag, always(value)]]) };
}

export function fromParts(type: Type, tag: string, parts: readonly Sym[]): Sym {
  return fromVariants(type, [[tag, always(parts)]]);
}

export function variantsOf(type: Type, sym: Sym): Of<"variant">["cases"] {
  if (!isKnown(sym)) return (sym as Of<"variant">).cases;
  const [tag, parts] = takeApart(type, sym.value);
  return new Map([[tag, always(parts.map(known))]]);
}

/** Builds a set or a map. The entries must satisfy the invariants of a SymbolicTable. */
export function fromEntries(type: Type, all: Iterable<readonly [Sym, Guarded]>): Sym {
  const entries = [...all].filter(([, entry]) => isPossible(entry));
  const loose = entries.map(([key]) => key).filter((key) => !isKnown(key));
  if (loose.length > 0 || !entries.every(([, entry]) => isFixed(entry)))
    return { kind: "table", table: { entries: new Map(entries), loose } };
  if (type.kind === "set") return known(setFrom(entries.map(([key]) => plain(key))));
  return known(mapFrom(entries.map(([key, { value }]) => [plain(key), plain(value)])));
}

export function tableOf(sym: Sym): SymbolicTable {
  if (!isKnown(sym)) return (sym as Of<"table">).table;
  const { value } = sym;
  return (sym.table ??= {
    entries: new Map(
      value instanceof MapOf
        ? Array.from(value, ([key, image]) => [known(key), always(known(image))])
        : Array.from(value as SetOf<unknown>, (key) => [known(key), always(MEMBER)]),
    ),
    loose: [],
  });
}

/** A set's elements or a map's keys. */
export function membersOf(sym: Sym): Guarded[] {
  return Array.from(tableOf(sym).entries, ([value, { when }]) => ({ when, value }));
}

/** Builds a set from members that are known to be distinct. */
export function fromMembers(type: Type, members: readonly Guarded[]): Sym {
  const entries = members.map(({ when, value }) => [value, { when, value: MEMBER }] as const);
  return fromEntries(type, entries);
}

export function fromSlots(all: readonly Guarded[]): Sym {
  const end = all.findIndex((slot) => !isPossible(slot));
  const slots = end < 0 ? all : all.slice(0, end);
  if (slots.every(isFixed)) return known(canonical(slots.map(({ value }) => plain(value))));
  return { kind: "array", slots };
}

export function slotsOf(sym: Sym): readonly Guarded[] {
  if (!isKnown(sym)) return (sym as Of<"array">).slots;
  return (sym.value as unknown[]).map((item) => always(known(item)));
}

/** The value that `sym` has under a valuation. */
export function valueUnder(holds: Valuation, type: Type, sym: Sym): unknown {
  const members = (all: readonly Guarded[]): unknown[] =>
    all
      .filter(({ when }) => holds(when))
      .map(({ value }) => valueUnder(holds, memberType(type), value));
  switch (sym.kind) {
    case "known":
      return sym.value;
    case "bit":
      return holds(sym.bit);
    case "atom":
      return [...sym.cases].find(([, when]) => holds(when))?.[0] ?? blank(type);
    case "variant": {
      const found = [...sym.cases].find(([, { when }]) => holds(when));
      if (!found) return blank(type);
      const [tag, { value }] = found;
      const parts = partsOf(type, tag).map((part, i) => valueUnder(holds, part.type, value[i]));
      return putTogether(type, tag, parts);
    }
    case "array":
      return canonical(members(sym.slots));
    case "table": {
      const keys = members(membersOf(sym));
      if (type.kind !== "map") return setFrom(keys);
      const images = [...sym.table.entries.values()].filter(({ when }) => holds(when));
      return mapFrom(keys.map((key, i) => [key, valueUnder(holds, type.value, images[i].value)]));
    }
  }
}
