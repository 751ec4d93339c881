/** A list of pairs of 32-bit integers, packed in 64 bits so as to sort by the first member. */
import { endianness } from "node:os";
import { withRoom } from "../../../runtime/tuple-table.js";

const [MAJOR, MINOR] = endianness() === "LE" ? [1, 0] : [0, 1];

export class Pairs {
  size = 0;
  private words: Int32Array = new Int32Array(0);

  add(first: number, second: number): void {
    const at = 2 * this.size++;
    if (at + 2 > this.words.length) this.words = withRoom(this.words, at + 2);
    this.words[at + MAJOR] = first;
    this.words[at + MINOR] = second;
  }

  first(index: number): number {
    return this.words[2 * index + MAJOR];
  }

  second(index: number): number {
    return this.words[2 * index + MINOR];
  }

  sort(): void {
    new BigInt64Array(this.words.buffer, 0, this.size).sort();
  }
}
