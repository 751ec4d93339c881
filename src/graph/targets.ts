/** Removes duplicate edges as a state is expanded, without allocating for a few targets. */

/** Beyond this many targets, repeats are found by a set. */
const SCANNED = 32;

/** The distinct targets of one action from one state. */
export class Targets {
  private readonly first = new Int32Array(SCANNED);
  private readonly others = new Set<number>();
  private count = 0;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  clear(): void {
    if (this.count === SCANNED) this.others.clear();
    this.count = 0;
  }

  /** Gives whether the target is new. */
  add(target: number): boolean {
    const { first, count, others } = this;
    for (let i = 0; i < count; i++) if (first[i] === target) return false;
    if (count === SCANNED) return others.size < others.add(target).size;
    first[this.count++] = target;
    return true;
  }
}
