/** Multiplexers: merges symbolic values, by their type, under mutually exclusive conditions. */
import type { Type } from "../../compiler/ir/types.js";
import { getOrInsert } from "../../support/maps.js";
import { type Bit, type Circuit, FALSE } from "./circuit.js";
import { partsOf } from "./layout.js";
import { atomsOf, bitOf, blank, fromAtoms, fromBit, fromEntries, fromSlots } from "./values.js";
import { fromVariants, type Guarded, known, MEMBER, slotsOf, type Sym } from "./values.js";
import { isKnown, tableOf, variantsOf } from "./values.js";

interface Group<T> {
  /** Whether the chosen option has this key. */
  readonly when: Bit;
  readonly values: readonly Guarded<T>[];
}

/** Groups the pieces of all the options by key. */
function grouped<K, T>(
  c: Circuit,
  options: readonly Guarded[],
  piecesOf: (sym: Sym) => Iterable<readonly [K, Guarded<T>]>,
): [K, Group<T>][] {
  const groups = new Map<K, { option: Bit; piece: Guarded<T> }[]>();
  for (const { when, value } of options)
    for (const [key, piece] of piecesOf(value)) {
      c.spend(1);
      getOrInsert(groups, key, () => []).push({ option: when, piece });
    }
  return Array.from(groups, ([key, found]) => {
    const first = found[0].piece.when;
    // A piece whose condition is the same in every option keeps that bit, which preserves sharing.
    const isCommon = found.length === options.length && found.every((f) => f.piece.when === first);
    const when = isCommon ? first : c.any(found.map((f) => c.and(f.option, f.piece.when)));
    return [key, { when, values: found.map((f) => ({ when: f.option, value: f.piece.value })) }];
  });
}

/** The options that each merged value was made of. */
const origins = new WeakMap<Sym, readonly Guarded[]>();

/**
 * A merged value is one of its own options wherever that one's condition holds. So a record that is
 * read at an unknown index and written back there keeps the bits of its unchanged fields.
 */
function cofactor({ when, value }: Guarded): Guarded {
  return origins.get(value)?.find((option) => option.when === when) ?? { when, value };
}

/** The value of the option whose condition holds. If none holds, the result is unspecified. */
export function merge(c: Circuit, type: Type, all: readonly Guarded[]): Sym {
  const options = all.filter(({ when }) => when !== FALSE).map(cofactor);
  if (options.length === 0) return known(blank(type));
  if (options.every(({ value }) => value === options[0].value)) return options[0].value;
  const merged = multiplexed(c, type, options);
  if (!isKnown(merged)) origins.set(merged, options);
  return merged;
}

function multiplexed(c: Circuit, type: Type, options: readonly Guarded[]): Sym {
  switch (type.kind) {
    case "bool":
      return fromBit(c.any(options.map(({ when, value }) => c.and(when, bitOf(value)))));
    case "int":
    case "string":
    case "enum": {
      const groups = grouped(c, options, (sym) =>
        Array.from(atomsOf(sym), ([atom, when]) => [atom, { when, value: null }] as const),
      );
      return fromAtoms(
        type,
        groups.map(([atom, { when }]) => [atom, when]),
      );
    }
    case "set":
    case "map":
      return fromEntries(
        type,
        grouped(c, options, (sym) => tableOf(sym).entries).map(([key, { when, values }]) => [
          key,
          { when, value: type.kind === "map" ? merge(c, type.value, values) : MEMBER },
        ]),
      );
    case "seq":
      return fromSlots(
        grouped(c, options, (sym) => slotsOf(sym).entries()).map(([, { when, values }]) => ({
          when,
          value: merge(c, type.of, values),
        })),
      );
    default:
      return fromVariants(
        type,
        grouped(c, options, (sym) => variantsOf(type, sym)).map(([tag, { when, values }]) => {
          const column = (i: number): Guarded[] =>
            values.map((row) => ({ when: row.when, value: row.value[i] }));
          return [
            tag,
            { when, value: partsOf(type, tag).map((part, i) => merge(c, part.type, column(i))) },
          ];
        }),
      );
  }
}

export function either(c: Circuit, type: Type, condition: Bit, then: Sym, otherwise: Sym): Sym {
  return merge(c, type, [
    { when: condition, value: then },
    { when: -condition, value: otherwise },
  ]);
}
