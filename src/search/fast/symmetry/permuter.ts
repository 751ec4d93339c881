/** Applies a permutation to a value, and computes the signatures by which the canonizer refines. */
import * as layout from "../../../compiler/targets/fast/layout.js";
import { fmix32 } from "../murmur.js";
import type { Heap } from "../heap.js";
import type { PointLayout } from "./group.js";

const { ARRAY, ATOM, MAP, RECORD, SET } = layout;

export class Permuter {
  constructor(private readonly heap: Heap) {}

  /** The value with each point p replaced by `images[p]`. */
  permuted(id: number, where: PointLayout | null, images: ArrayLike<number>): number {
    if (where === null) return id;
    const { heap } = this;
    const kind = heap.kind(id);
    if (kind === ATOM) {
      const point = where.points?.get(id);
      return point === undefined ? id : images[point];
    }
    const header = heap.words[id];
    const base = heap.top;
    const first = kind === MAP ? 1 : 0;
    heap.pushParts(id);
    const keys = kind === MAP ? this.permutedSet(heap.words[id + 1], where.key, images) : 0;
    if (kind === MAP) heap.words[base] = keys;
    for (let i = 0, count = this.entries(id); i < count; i++) {
      const part = this.permuted(
        heap.words[id + 1 + first + i],
        this.layoutAt(id, i, where),
        images,
      );
      let place = i;
      if (where.key !== null && (kind === MAP || kind === ARRAY)) {
        const key = this.permuted(this.keyAt(id, i), where.key, images);
        place = kind === MAP ? heap.kernel.placeIn(keys, key) : key >> 1;
      }
      heap.words[base + first + place] = part;
    }
    return kind === SET ? heap.kernel.unsortedSet(base) : heap.kernel.intern(header, base);
  }

  /**
   * Adds to each point's signature a hash of each path at which it occurs in the value. The hashes
   * use points' colours, never their ids, so permuting the value permutes the signatures.
   */
  sign(
    id: number,
    where: PointLayout | null,
    path: number,
    colours: Int32Array,
    into: Int32Array,
    at: number,
  ): void {
    if (where === null) return;
    const { heap } = this;
    const kind = heap.kind(id);
    if (kind === ATOM) {
      const point = where.points?.get(id);
      if (point !== undefined) into[at + point] += fmix32(path);
      return;
    }
    for (let i = 0, count = this.entries(id); i < count; i++) {
      const inner = fmix32(path + this.entryHash(id, i, where, colours));
      if (kind === MAP || kind === ARRAY)
        this.sign(this.keyAt(id, i), where.key, ~inner, colours, into, at);
      this.sign(this.partAt(id, i), this.layoutAt(id, i, where), inner, colours, into, at);
    }
  }

  private permutedSet(set: number, element: PointLayout | null, images: ArrayLike<number>): number {
    if (element === null) return set;
    const { heap } = this;
    const base = heap.top;
    for (let i = 1; i <= heap.count(set); i++)
      heap.push(this.permuted(heap.words[set + i], element, images));
    return heap.kernel.unsortedSet(base);
  }

  private hash(id: number, where: PointLayout | null, colours: Int32Array): number {
    const point = where?.points?.get(id);
    if (point !== undefined) return colours[point] << 1;
    if (id & 1) return id;
    let hash = fmix32(this.heap.words[id]);
    for (let i = 0, count = this.entries(id); i < count; i++)
      hash = (hash + this.entryHash(id, i, where, colours)) | 0;
    return hash;
  }

  private entryHash(
    id: number,
    index: number,
    where: PointLayout | null,
    colours: Int32Array,
  ): number {
    const kind = this.heap.kind(id);
    // The parts of an atom, such as the code units of a string, are never points.
    const inner = where && kind !== ATOM ? this.layoutAt(id, index, where) : null;
    const part = this.hash(this.partAt(id, index), inner, colours);
    const isKeyed = kind === MAP || kind === ARRAY;
    const label = isKeyed
      ? this.hash(this.keyAt(id, index), where && where.key, colours)
      : kind === SET
        ? 0
        : index;
    return fmix32(fmix32(part + 1) + label);
  }

  private entries(id: number): number {
    const { heap } = this;
    return heap.partsUnder(heap.words[id]) - (heap.kind(id) === MAP ? 1 : 0);
  }

  /** The key of entry `index` of a map or an array. */
  private keyAt(id: number, index: number): number {
    const { heap } = this;
    return heap.kind(id) === MAP ? heap.words[heap.words[id + 1] + 1 + index] : (index << 1) | 1;
  }

  private partAt(id: number, index: number): number {
    return this.heap.words[id + (this.heap.kind(id) === MAP ? 2 : 1) + index];
  }

  private layoutAt(id: number, index: number, where: PointLayout): PointLayout | null {
    const { heap } = this;
    const kind = heap.kind(id);
    if (kind === RECORD) return where.fields.get(heap.shapes[heap.count(id)][index]) ?? null;
    if (kind === MAP) return where.value;
    return (kind === ARRAY && where.items[index]) || where.element;
  }
}
