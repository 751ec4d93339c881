import type { Span } from "../../../support/source.js";

/** Something that a model does with values, and that a permutation of them would not survive. */
export interface Breach {
  /** What the line does, as in "compares them by size". */
  readonly cause: string;
  readonly span: Span;
}

/** Of a set or an array; the keys of a map or the positions in an array; the values of a map. */
export const [ELEMENT, KEY, VALUE] = ["element", "key", "value"];
export const fieldPart = (name: string): string => `.${name}`;
export const itemPart = (index: number): string => `#${index}`;

/**
 * The places between which values pass, or are compared. One that holds numbers or strings is a sort:
 * a permutation must treat all of them alike. A part exists once the model looks at it.
 */
export class Shape {
  private parent: Shape = this;
  private readonly ownParts = new Map<string, Shape>();
  private ownBreach: { readonly breach: Breach; readonly rank: number } | undefined;
  private static breaches = 0;

  get root(): Shape {
    while (this.parent.parent !== this.parent) this.parent = this.parent.parent;
    return this.parent;
  }

  get parts(): ReadonlyMap<string, Shape> {
    return this.root.ownParts;
  }

  /** The first that was met. */
  get breach(): Breach | undefined {
    return this.root.ownBreach?.breach;
  }

  part(name: string): Shape {
    const { ownParts } = this.root;
    const part = ownParts.get(name) ?? new Shape();
    ownParts.set(name, part);
    return part;
  }

  break(breach: Breach): this {
    this.root.ownBreach ??= { breach, rank: Shape.breaches++ };
    return this;
  }

  join(...others: readonly Shape[]): this {
    for (const other of others) {
      const [kept, gone] = [this.root, other.root];
      if (kept === gone) continue;
      gone.parent = kept;
      if ((gone.ownBreach?.rank ?? Infinity) < (kept.ownBreach?.rank ?? Infinity))
        kept.ownBreach = gone.ownBreach;
      for (const [name, part] of gone.ownParts) kept.part(name).join(part);
    }
    return this;
  }
}

/** These shapes and all their parts, each once and nearest first. */
export function shapesWithin(shapes: readonly Shape[]): Set<Shape> {
  const found = new Set(shapes.map(({ root }) => root));
  for (const shape of found) for (const part of shape.parts.values()) found.add(part.root);
  return found;
}
