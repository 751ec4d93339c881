/**
 * Canonical forms under a product of symmetric groups, by individualisation and refinement. The
 * points (the permuted values) are partitioned by a signature of where they occur in the state. If
 * a cell has two points that cannot be swapped, each is individualised in turn, and the least
 * resulting state is taken. No step depends on a point's identity, so all states of an orbit get
 * the same result.
 */
import { NONE } from "../../../compiler/targets/fast/layout.js";
import type { Heap } from "../heap.js";
import { copyWords } from "../../../support/shared-words.js";
import type { SymmetryGroup } from "./group.js";
import { Permuter } from "./permuter.js";

const MEMO_WORDS = 1 << 18;
const GOLDEN = 0x9e3779b1;

/** An ordered partition. A point's colour is the index in `order` at which its cell starts. */
interface Partition {
  readonly order: Int32Array;
  readonly colours: Int32Array;
}

export class Canonizer {
  private readonly permuter: Permuter;
  /** The fields that hold points. */
  private readonly fields: readonly number[];
  private readonly size: number;
  private readonly first: Partition;
  private readonly classes: Int32Array;
  private readonly signatures: Int32Array;
  private readonly images: Int32Array;
  private readonly row: Int32Array;
  private readonly tried: Int32Array;
  private readonly best: Int32Array;
  private hasBest = false;
  /** Direct-mapped caches: (field, id) to signatures, and (field, id, permutation) to the image. */
  private readonly signed: Int32Array;
  private readonly results = new Int32Array(MEMO_WORDS).fill(NONE);

  constructor(
    private readonly heap: Heap,
    private readonly group: SymmetryGroup,
  ) {
    const { points, layouts } = group;
    const [ofPoints, ofFields] = [points, layouts].map(
      ({ length }) =>
        () =>
          new Int32Array(length),
    );
    this.permuter = new Permuter(heap);
    this.fields = [...layouts.keys()].filter((field) => layouts[field] !== null);
    this.size = points.length;
    this.first = { order: ofPoints(), colours: ofPoints() };
    this.classes = Int32Array.from(group.classes);
    [this.signatures, this.images] = [ofPoints(), ofPoints()];
    [this.row, this.tried, this.best] = [ofFields(), ofFields(), ofFields()];
    this.signed = new Int32Array(Math.max(MEMO_WORDS, 2 + this.size)).fill(NONE);
  }

  /** Replaces the key at `words[at]` by the representative of its orbit. */
  canonize(words: Int32Array, at: number): void {
    const { row, first, signatures, signed, size } = this;
    copyWords(words, at, row, 0, row.length);
    for (let point = 0; point < size; point++) {
      first.order[point] = point;
      first.colours[point] = this.classes[point];
      signatures[point] = 0;
    }
    for (const field of this.fields) {
      const from = this.signaturesOf(field);
      for (let point = 0; point < size; point++) signatures[point] += signed[from + point];
    }
    this.hasBest = false;
    this.search(first);
    for (const field of this.fields) words[at + field] = this.best[field];
  }

  forget(): void {
    this.signed.fill(NONE);
    this.results.fill(NONE);
  }

  /** The offset in `signed` of a field's signatures under the initial partition. */
  private signaturesOf(field: number): number {
    const { signed, size } = this;
    const id = this.row[field];
    const slots = Math.floor(signed.length / (2 + size));
    const at = ((Math.imul(id + field, GOLDEN) >>> 8) % slots) * (2 + size);
    if (signed[at] !== field || signed[at + 1] !== id) {
      signed.fill(0, at + 2, at + 2 + size)[at] = NONE;
      this.permuter.sign(id, this.group.layouts[field], field, this.classes, signed, at + 2);
      signed[at] = field;
      signed[at + 1] = id;
    }
    return at + 2;
  }

  /** Searches the refinement tree. `signatures` must be computed from this partition's colours. */
  private search(partition: Partition): void {
    const { order, colours } = partition;
    const { size, signatures, permuter, row } = this;
    this.refine(partition);
    for (let start = 0, end = 0; start < size; start = end) {
      while (end < size && colours[order[end]] === start) end++;
      let same = start + 1;
      while (same < end && this.maySwap(order[start], order[same])) same++;
      if (same === end) continue;
      const leaders: number[] = [];
      for (const point of order.subarray(start, end))
        if (!leaders.some((leader) => this.maySwap(leader, point))) leaders.push(point);
      for (const leader of leaders) {
        const finer = colours.map((colour, point) =>
          colour === start && point !== leader ? start + 1 : colour,
        );
        signatures.fill(0);
        for (const field of this.fields)
          permuter.sign(row[field], this.group.layouts[field], field, finer, signatures, 0);
        this.search({ order: order.slice(), colours: finer });
      }
      return;
    }
    this.consider(order);
  }

  /** Splits each cell by the signatures. */
  private refine({ order, colours }: Partition): void {
    const { size, signatures } = this;
    for (let i = 1; i < size; i++) {
      const point = order[i];
      let place = i;
      for (; place > 0; place--) {
        const other = order[place - 1];
        if ((colours[other] - colours[point] || signatures[other] - signatures[point]) <= 0) break;
        order[place] = other;
      }
      order[place] = point;
    }
    for (let i = 0, start = 0, colour = -1; i < size; i++) {
      const point = order[i];
      if (colours[point] !== colour || signatures[point] !== signatures[order[start]]) start = i;
      colour = colours[point];
      colours[point] = start;
    }
  }

  /** Whether exchanging two points leaves the state as it is. */
  private maySwap(a: number, b: number): boolean {
    const { images, row, size } = this;
    const { points } = this.group;
    for (let point = 0; point < size; point++) images[point] = points[point];
    images[a] = points[b];
    images[b] = points[a];
    const name = this.nameOfImages();
    for (const field of this.fields) if (this.permuted(field, name) !== row[field]) return false;
    return true;
  }

  private consider(order: Int32Array): void {
    const { images, tried, best, size } = this;
    for (let place = 0; place < size; place++) images[order[place]] = this.group.points[place];
    const name = this.nameOfImages();
    let comparison = this.hasBest ? 0 : -1;
    for (const field of this.fields) {
      tried[field] = this.permuted(field, name);
      comparison ||= this.heap.kernel.compare(tried[field], best[field]);
      if (comparison > 0) return;
    }
    copyWords(tried, 0, best, 0, best.length);
    this.hasBest = true;
  }

  private nameOfImages(): number {
    const { heap, images } = this;
    const base = heap.top;
    for (let point = 0; point < images.length; point++) heap.push(images[point]);
    return heap.kernel.array(base);
  }

  /** A field of `row` permuted by `images`. `name` is the id of `images`, as a cache key. */
  private permuted(field: number, name: number): number {
    const { results } = this;
    const id = this.row[field];
    const at = (Math.imul(Math.imul(id + field, GOLDEN) ^ name, GOLDEN) >>> 8) & (MEMO_WORDS - 4);
    if (results[at] !== field || results[at + 1] !== id || results[at + 2] !== name) {
      results[at + 3] = this.permuter.permuted(id, this.group.layouts[field], this.images);
      results[at] = field;
      results[at + 1] = id;
      results[at + 2] = name;
    }
    return results[at + 3];
  }
}
