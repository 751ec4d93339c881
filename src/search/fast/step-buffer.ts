import { withRoom } from "../../runtime/tuple-table.js";
import { MAX_YIELDS } from "../plain/reference.js";
import { fail } from "./heap.js";

/** Where compiled rules put the states that they yield. */
export class StepBuffer {
  count = 0;
  /** The fields of step `i` start at `i * width`. */
  words: Int32Array;
  rules: Int32Array = new Int32Array(256);
  /** The action that runs now, or ran last. */
  rule = 0;
  private limit = MAX_YIELDS;

  constructor(readonly width: number) {
    this.words = new Int32Array(this.rules.length * width);
  }

  /** The next action to begin is the first. */
  restart(): void {
    this.rule = -1;
  }

  begin(): void {
    this.rule++;
    this.limit = this.count + MAX_YIELDS;
  }

  /** The place in `words` for one more state. */
  reserve(): number {
    if (this.count === this.limit) fail();
    if (this.count === this.rules.length) this.grow();
    this.rules[this.count] = this.rule;
    return this.count++ * this.width;
  }

  private grow(): void {
    this.rules = withRoom(this.rules, this.count + 1);
    this.words = withRoom(this.words, this.rules.length * this.width);
  }
}
