const PAGE_BITS = 12;
const PAGE_ROWS = 1 << PAGE_BITS;
const RELEASED = new Int32Array(0);

/** A growing list of rows of one width. It lies in pages, so that growing copies nothing. */
export class Rows {
  size = 0;
  private readonly pages: Int32Array[] = [];
  private released = 0;

  constructor(readonly width: number) {}

  /** Row `index` is in this array, from `start(index)` on. */
  page(index: number): Int32Array {
    return this.pages[index >> PAGE_BITS];
  }

  start(index: number): number {
    return (index & (PAGE_ROWS - 1)) * this.width;
  }

  /** How many rows from `index` on lie in one page. */
  adjacent(index: number): number {
    return Math.min(this.size - index, PAGE_ROWS - (index & (PAGE_ROWS - 1)));
  }

  append(from: Int32Array, at: number): void {
    const { width } = this;
    const start = this.start(this.size);
    if (start === 0) this.pages.push(new Int32Array(PAGE_ROWS * width));
    const page = this.page(this.size++);
    for (let i = 0; i < width; i++) page[start + i] = from[at + i];
  }

  equals(index: number, other: Int32Array, at: number): boolean {
    const { width } = this;
    const page = this.page(index);
    const start = this.start(index);
    for (let i = 0; i < width; i++) if (page[start + i] !== other[at + i]) return false;
    return true;
  }

  /** No row before `index` will be read again. */
  releaseBefore(index: number): void {
    while (this.released < index >> PAGE_BITS) this.pages[this.released++] = RELEASED;
  }
}
