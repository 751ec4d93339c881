/** Builds symbolic sets and maps, keeping their keys distinct. */
import type { Type } from "../../compiler/ir/types.js";
import { compareIds, idOf } from "../../runtime/intern.js";
import { type Bit, type Circuit, FALSE, TooLarge, TRUE } from "./circuit.js";
import { equal, has } from "./equality.js";
import { memberType } from "./layout.js";
import { either } from "./merge.js";
import { always, fromEntries, type Guarded, isKnown, MEMBER, membersOf } from "./values.js";
import { casesOf, isPossible, provided, type Sym, tableOf } from "./values.js";

const MAX_FAMILY = 2048;

/** The union of `start` and `members`, which may contain duplicates. */
export function setWith(c: Circuit, type: Type, members: readonly Guarded[], start?: Sym): Sym {
  const entries = members.map((member) => [member, MEMBER] as const);
  return mapWith(c, type, entries, start);
}

/** The map `start` with the entries `added`. Of two entries with one key, the later wins. */
export function mapWith(
  c: Circuit,
  type: Type,
  added: readonly (readonly [key: Guarded, value: Sym])[],
  start?: Sym,
): Sym {
  const entries = new Map(start && tableOf(start).entries);
  const loose = start ? [...tableOf(start).loose] : [];
  c.spend(entries.size);
  const put = ({ when, value: key }: Guarded, value: Sym): void => {
    const old = entries.get(key);
    entries.delete(key);
    const isNew = c.and(when, -has(c, type, { entries, loose }, key));
    entries.set(key, { when: c.or(old?.when ?? FALSE, isNew), value: old?.value ?? value });
    if (!old && !isKnown(key)) loose.push(key);
    if (type.kind !== "map") return;
    for (const other of isKnown(key) ? [key, ...loose] : entries.keys()) {
      const entry = entries.get(other) as Guarded;
      const isHit = c.and(when, equal(c, type.key, other, key));
      entries.set(other, { ...entry, value: either(c, type.value, isHit, value, entry.value) });
    }
  };
  for (const [key, value] of added) {
    const keys = key.value.kind === "atom" ? provided(c, key.when, casesOf(key.value)) : [key];
    for (const one of keys.filter(isPossible)) put(one, value);
  }
  return fromEntries(type, entries);
}

/** The set or map restricted to the keys that satisfy `keep`. */
export function restricted(c: Circuit, type: Type, sym: Sym, keep: (key: Sym) => Bit): Sym {
  return fromEntries(
    type,
    Array.from(tableOf(sym).entries, ([key, { when, value }]) => [
      key,
      { when: c.and(when, keep(key)), value },
    ]),
  );
}

/** A set's members: the known ones in the plain run's order, and then the symbolic ones. */
export function inOrder(sym: Sym): Guarded[] {
  const members = membersOf(sym);
  if (isKnown(sym)) return members;
  const ids = new Map(members.flatMap((m) => (isKnown(m.value) ? [[m, idOf(m.value.value)]] : [])));
  const sorted = [...ids].sort(([, a], [, b]) => compareIds(a, b)).map(([member]) => member);
  return [...sorted, ...members.filter((member) => !ids.has(member))];
}

/**
 * Enumerates a set of subsets or of maps: every table that takes one of the `choices` for each of
 * `keys`. A choice is a value, or null to leave the key out.
 */
export function family(
  c: Circuit,
  type: Type,
  keys: readonly Guarded[],
  choices: (key: Guarded) => Guarded<Sym | null>[],
): Guarded[] {
  let rows: Guarded<[Sym, Guarded][]>[] = [{ when: TRUE, value: [] }];
  for (const key of keys) {
    const open = choices(key).filter(isPossible);
    if (rows.length * open.length > MAX_FAMILY)
      throw new TooLarge("it has too many subsets or maps");
    rows = rows.flatMap((row) =>
      open.map(({ when, value }): Guarded<[Sym, Guarded][]> => ({
        when: c.and(row.when, when),
        value: value ? [...row.value, [key.value, always(value)]] : row.value,
      })),
    );
  }
  c.spend(rows.length * keys.length);
  return rows.map(({ when, value }) => ({ when, value: fromEntries(memberType(type), value) }));
}
