/**
 * Shares the search's effort among the places in the log, as a beam search whose beam widens. While
 * a line resists, it works in rounds. Each starts further back than the last and gives each place a
 * larger quota, in inverse proportion to its distance from that line. So a recent wrong turn is
 * undone quickly, an old one in time, and no place with endless work starves the others.
 */

/** How many tasks a new line gets before any earlier one is taken up again. */
const FIRST_QUOTA = 32;
/** How many times as much the line that resists gets as the one before it. */
const LEAD = 32;

export class Schedule {
  /** The tasks done and the places passed since the furthest line was reached. */
  effort = 0;
  private front = 0;
  private budget = FIRST_QUOTA;
  private place = 0;
  private quota = FIRST_QUOTA;

  /** Starts afresh, with `front` as the furthest place. */
  restart(front: number): void {
    this.front = this.place = front;
    this.budget = this.quota = FIRST_QUOTA;
    this.effort = 0;
  }

  /** The place of the next task. Some place from `base` to the front must have work. */
  next(base: number, hasWork: (place: number) => boolean): number {
    for (;;) {
      this.effort++;
      if (this.place >= base && this.quota-- > 0 && hasWork(this.place)) return this.place;
      if (this.place++ === this.front) {
        this.budget = Math.max(FIRST_QUOTA, this.effort >> 1);
        this.place = Math.max(base, this.front - Math.ceil(this.budget / LEAD));
      }
      const distance = this.front - this.place;
      this.quota = distance === 0 ? this.budget : Math.ceil(this.budget / (LEAD * distance));
    }
  }
}
