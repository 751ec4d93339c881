import { withRoom } from "../../runtime/tuple-table.js";
import { rehash } from "./hash-index.js";
import { Rows } from "./rows.js";

/** Numbers states 0, 1, 2, … by their keys, which are compared whole and never by hash alone. */
export class StateTable {
  readonly keys: Rows;
  /** For each state, the one that first led to it. */
  parents: Int32Array = new Int32Array(1024);
  private slots: Int32Array = new Int32Array(1 << 12);

  constructor(keyWidth: number) {
    this.keys = new Rows(keyWidth);
  }

  get size(): number {
    return this.keys.size;
  }

  /**
   * Reads the slots that `add` is about to. These reads do not wait for each other, so the
   * processor fetches them from memory together. The result only keeps them from being dropped.
   */
  prefetch(hashes: Int32Array, count: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let sum = 0;
    for (let i = 0; i < count; i++) sum ^= slots[(hashes[i] << 1) & mask];
    return sum;
  }

  /** The number of the state with this key; it is the former `size` if the state is new. */
  add(key: Int32Array, at: number, hash: number, parent: number): number {
    const { keys } = this;
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask)
      if (slots[slot] === hash && keys.equals(slots[slot + 1] - 1, key, at))
        return slots[slot + 1] - 1;
    const number = keys.size;
    keys.append(key, at);
    slots[slot] = hash;
    slots[slot + 1] = number + 1;
    if (number > 0.35 * slots.length) this.grow();
    if (number === this.parents.length) this.parents = withRoom(this.parents, number + 1);
    this.parents[number] = parent;
    return number;
  }

  private grow(): void {
    const { length } = this.slots;
    if (length === 2 ** 31) throw new RangeError("Invalid typed array length: the table is full");
    this.slots = rehash(this.slots, new Int32Array(2 * length));
  }
}
