/** Sorts as a union-find with structural unification. */
import { getOrInsert } from "../../../support/maps.js";

/** Part names. `KEY` is for a map's keys or a sequence's positions, `VALUE` for a map's values. */
export const [ELEMENT, KEY, VALUE] = ["element", "key", "value"];
export const itemPart = (index: number): string => `#${index}`;
/** The part name of a field. With a tag, it names the field of that variant alone. */
export const fieldPart = (name: string, tag = ""): string =>
  tag === "" ? `.${name}` : JSON.stringify([tag, name]);

/**
 * A class of expressions between which values flow or are compared. The sort of a compound value
 * has a sort for each part, made when it is first asked for. An option has the sort of its content.
 */
export class Sort {
  private parent: Sort = this;
  private readonly ownParts = new Map<string, Sort>();

  get root(): Sort {
    while (this.parent.parent !== this.parent) this.parent = this.parent.parent;
    return this.parent;
  }

  /** The sorts of the parts, in order of creation. */
  get parts(): ReadonlyMap<string, Sort> {
    return this.root.ownParts;
  }

  part(name: string): Sort {
    return getOrInsert(this.root.ownParts, name, () => new Sort());
  }

  unify(...others: readonly Sort[]): this {
    for (const other of others) {
      const [kept, gone] = [this.root, other.root];
      if (kept === gone) continue;
      gone.parent = kept;
      for (const [name, part] of gone.ownParts) {
        // A missing part is shared, since copying it would never end for a recursive type.
        const { ownParts } = kept.root;
        if (!ownParts.get(name)?.unify(part)) ownParts.set(name, part);
      }
    }
    return this;
  }
}

/** A new sort with these parts. */
export function withParts(parts: readonly (readonly [string, Sort])[]): Sort {
  const sort = new Sort();
  for (const [name, part] of parts) sort.part(name).unify(part);
  return sort;
}

export const setOf = (element: Sort): Sort => withParts([[ELEMENT, element]]);
export const seqOf = (element: Sort, positions: Sort): Sort =>
  withParts([
    [ELEMENT, element],
    [KEY, positions],
  ]);

/** The roots of these sorts and of all their parts, breadth first. */
export function sortsWithin(sorts: readonly Sort[]): Set<Sort> {
  const found = new Set(sorts.map(({ root }) => root));
  for (const sort of found) for (const part of sort.parts.values()) found.add(part.root);
  return found;
}
