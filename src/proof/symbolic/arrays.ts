/** Symbolic arrays, whose length may be unknown. */
import type { Type } from "../../compiler/ir/types.js";
import { type Bit, type Circuit, FALSE, TRUE } from "./circuit.js";
import { memberType } from "./layout.js";
import { merge } from "./merge.js";
import { always, fromSlots, type Guarded, isPossible, type Sym, whens } from "./values.js";

/** Stream compaction: the array of those items that are present, in their order. */
export function packed(c: Circuit, type: Type, items: readonly Guarded[]): Sym {
  const slots: Guarded[][] = [];
  let positions = new Map<number, Bit>([[0, TRUE]]);
  for (const { when, value } of items) {
    const next = new Map<number, Bit>();
    const reach = (position: number, bit: Bit): void => {
      if (bit !== FALSE) next.set(position, c.or(next.get(position) ?? FALSE, bit));
    };
    for (const [position, isHere] of positions) {
      const lands = c.and(isHere, when);
      if (lands !== FALSE) (slots[position] ??= []).push({ when: lands, value });
      reach(position + 1, lands);
      reach(position, c.and(isHere, -when));
    }
    c.spend(positions.size);
    positions = next;
  }
  return fromSlots(
    slots.map((options) => ({
      when: c.any(whens(options)),
      value: merge(c, memberType(type), options),
    })),
  );
}

/** For each length that the array may have, the array at that length. */
export function byLength(c: Circuit, slots: readonly Guarded[]): Guarded[] {
  return Array.from({ length: slots.length + 1 }, (_, length) => ({
    when: c.and(slots[length - 1]?.when ?? TRUE, -(slots[length]?.when ?? FALSE)),
    value: fromSlots(slots.slice(0, length).map(({ value }) => always(value))),
  })).filter(isPossible);
}
