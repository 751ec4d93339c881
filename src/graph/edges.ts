/** The edges of a state graph in compressed sparse row form. */
import { withRoom } from "../runtime/tuple-table.js";
import { MAX_WORDS, tooLarge } from "../support/shared-words.js";

/** The target of an edge that leaves the constraint. The edge shows that its rule is enabled. */
export const OUTSIDE = -1;

/** The parent of an initial state. */
export const NO_PARENT = -1;

/** An edge of the fast engine has 16 bits for its action. */
export const MAX_ACTIONS = 0xffff;

/** A graph in flat arrays, which may have spare capacity. States are numbered breadth-first. */
export interface EdgeArrays {
  readonly states: number;
  readonly initialStates: number;
  /** The edges from state `i` are those from `first[i]` up to `first[i + 1]`. */
  readonly first: Int32Array;
  readonly target: Int32Array;
  /** An index into the instance's actions. */
  readonly rule: ArrayLike<number>;
}

/** Collects the edges of state 0, then those of state 1, and so on. */
export class EdgeList {
  first: Int32Array = new Int32Array(1024);
  target: Int32Array = new Int32Array(1024);
  rule: Int32Array = new Int32Array(1024);
  size = 0;
  states = 0;

  add(rule: number, target: number): void {
    if (this.size === MAX_WORDS) throw tooLarge();
    this.target = withRoom(this.target, this.size + 1);
    this.rule = withRoom(this.rule, this.size + 1);
    this.rule[this.size] = rule;
    this.target[this.size++] = target;
  }

  endState(): void {
    this.first = withRoom(this.first, this.states + 2);
    this.first[++this.states] = this.size;
  }

  /** Takes out the edges that leave the constraint. */
  dropExits(): void {
    const { first, target, rule } = this;
    let kept = 0;
    for (let state = 0, edge = 0; state < this.states; first[++state] = kept)
      for (; edge < first[state + 1]; edge++) {
        if (target[edge] === OUTSIDE) continue;
        rule[kept] = rule[edge];
        target[kept++] = target[edge];
      }
    this.size = kept;
  }

  arrays(initialStates: number): EdgeArrays {
    const { states, first, target, rule } = this;
    return { states, initialStates, first, target, rule };
  }
}
