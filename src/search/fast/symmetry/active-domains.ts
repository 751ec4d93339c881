/**
 * The active domain of each sort: the numbers and strings of that sort that occur in the constants
 * and the initial states.
 */
import {
  ELEMENT,
  fieldPart,
  itemPart,
  KEY,
  type Sort,
  VALUE,
} from "../../../compiler/analysis/sorts/sort.js";
import { ARRAY, ATOM, MAP, SET } from "../../../compiler/targets/fast/layout.js";
import type { Span } from "../../../support/source.js";
import type { Heap } from "../heap.js";

export interface ActiveDomain {
  readonly ids: Set<number>;
  /**
   * The ids that occur as keys, as array indices, or in a set of several elements. They are likely
   * identifiers, so a report says what breaks their symmetry.
   */
  readonly listed: Set<number>;
  /** The shortest non-empty array that is indexed by this sort. */
  shortest?: { readonly length: number; readonly span: Span };
  hasEmptyArray?: true;
}

export class ActiveDomains {
  readonly sorts = new Map<Sort, ActiveDomain>();
  private span?: Span;

  constructor(private readonly heap: Heap) {}

  /** Adds the atoms of a value, which the model builds at `span`. */
  add(id: number, sort: Sort, span: Span): void {
    this.span = span;
    this.visit(id, sort);
  }

  private visit(id: number, sort: Sort | undefined, isListed = false): void {
    if (!sort) return;
    const { heap } = this;
    const kind = heap.kind(id);
    if (kind === ATOM) {
      if (!["number", "string"].includes(typeof heap.atom(id))) return;
      this.of(sort).ids.add(id);
      if (isListed) this.of(sort).listed.add(id);
      return;
    }
    const { parts } = sort;
    const ids = [...heap.words.subarray(id + 1, id + 1 + heap.partsUnder(heap.words[id]))];
    const key = parts.get(KEY);
    if (kind === ARRAY && key) this.noteLength(this.of(key), ids.length);
    ids.forEach((part, i) => {
      if (kind === SET) this.visit(part, parts.get(ELEMENT), ids.length > 1);
      else if (kind === ARRAY) {
        this.visit(heap.integer(i), key, true);
        this.visit(part, parts.get(itemPart(i)) ?? parts.get(ELEMENT));
      } else if (kind !== MAP)
        this.visit(part, parts.get(fieldPart(heap.shapes[heap.count(id)][i])));
      else if (i > 0) {
        this.visit(heap.words[ids[0] + i], key, true);
        this.visit(part, parts.get(VALUE));
      }
    });
  }

  private noteLength(positions: ActiveDomain, length: number): void {
    if (length === 0) positions.hasEmptyArray = true;
    else if (length < (positions.shortest?.length ?? Infinity))
      positions.shortest = { length, span: this.span as Span };
  }

  private of({ root }: Sort): ActiveDomain {
    const found = this.sorts.get(root) ?? { ids: new Set(), listed: new Set() };
    this.sorts.set(root, found);
    return found;
  }
}
