/** The interface of the visited set, in memory or on disk. */

/** The states found so far, numbered in breadth-first order. */
export interface VisitedSet {
  readonly size: number;
  readonly levels: Levels;
  /** The state that first led to this one. */
  parentOf(index: number): number;
  hasKey(index: number, key: Int32Array): boolean;
}

export class Levels {
  depth = 1;
  /** The number of the first state of the deepest level so far. */
  deepest = 0;

  note(index: number, parent: number): void {
    if (parent < this.deepest) return;
    this.depth++;
    this.deepest = index;
  }
}
