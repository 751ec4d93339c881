/** Circuits for structural equality, membership and lookup. */
import type { Type } from "../../compiler/ir/types.js";
import { type Bit, type Circuit, FALSE, TRUE } from "./circuit.js";
import { memberType, partsOf } from "./layout.js";
import { atomsOf, bitOf, type Guarded, isKnown, known, slotsOf, type Sym } from "./values.js";
import { type SymbolicTable, tableOf, variantsOf, whens } from "./values.js";

const iff = (c: Circuit, a: Bit, b: Bit): Bit => c.and(c.or(-a, b), c.or(a, -b));

/** The values that a table of this type may hold at `key`, each with its condition. */
export function lookUp(
  c: Circuit,
  type: Type,
  { entries, loose }: SymbolicTable,
  key: Sym,
): Guarded[] {
  const found: Guarded[] = [];
  for (const other of isKnown(key) ? [key, ...loose] : entries.keys()) {
    const entry = entries.get(other);
    const when = entry ? c.and(entry.when, equal(c, memberType(type), other, key)) : FALSE;
    if (entry && when !== FALSE) found.push({ when, value: entry.value });
  }
  return found;
}

export function has(c: Circuit, type: Type, table: SymbolicTable, key: Sym): Bit {
  const isSure = (atom: unknown): boolean => table.entries.get(known(atom))?.when === TRUE;
  if (key.kind === "atom" && [...key.cases.keys()].every(isSure)) return TRUE;
  return c.any(whens(lookUp(c, type, table, key)));
}

/** Whether each entry of `a` is also an entry of `b`. */
export function isWithin(c: Circuit, type: Type, a: SymbolicTable, b: SymbolicTable): Bit {
  const isMatched = (key: Sym, value: Sym): Bit => {
    if (type.kind !== "map") return has(c, type, b, key);
    const found = lookUp(c, type, b, key);
    return c.any(found.map((at) => c.and(at.when, equal(c, type.value, value, at.value))));
  };
  return c.all(
    Array.from(a.entries, ([key, { when, value }]) => c.or(-when, isMatched(key, value))),
  );
}

export function equal(c: Circuit, type: Type, a: Sym, b: Sym): Bit {
  if (a === b) return TRUE;
  if (isKnown(a) && isKnown(b)) return FALSE;
  c.spend(1);
  switch (type.kind) {
    case "bool":
      return iff(c, bitOf(a), bitOf(b));
    case "int":
    case "string":
    case "enum": {
      const [few, many] = isKnown(a) ? [atomsOf(a), atomsOf(b)] : [atomsOf(b), atomsOf(a)];
      return c.any(Array.from(few, ([atom, when]) => c.and(when, many.get(atom) ?? FALSE)));
    }
    case "set":
    case "map": {
      const [left, right] = [tableOf(a), tableOf(b)];
      return c.and(isWithin(c, type, left, right), isWithin(c, type, right, left));
    }
    case "seq": {
      const [long, short] = [slotsOf(a), slotsOf(b)].sort((x, y) => y.length - x.length);
      const isSame = ({ when, value }: Guarded, i: number): Bit => {
        if (i >= short.length) return -when;
        const isAsLong = iff(c, when, short[i].when);
        return c.and(isAsLong, c.or(-when, equal(c, type.of, value, short[i].value)));
      };
      return c.all(long.map(isSame));
    }
    default: {
      const others = variantsOf(type, b);
      return c.any(
        Array.from(variantsOf(type, a), ([tag, { when, value }]) => {
          const other = others.get(tag);
          if (!other) return FALSE;
          const parts = partsOf(type, tag).map((part, i) =>
            equal(c, part.type, value[i], other.value[i]),
          );
          return c.all([when, other.when, ...parts]);
        }),
      );
    }
  }
}
