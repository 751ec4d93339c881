/**
 * Finds the states that wait for a goal: those that a run reaches from a trigger, without passing
 * the goal. It is a breadth-first search of the graph's product with one bit, "waiting".
 */
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import type { StateTest, Walk } from "./lassos.js";

export class Waiting {
  /** The waiting states, those with the shortest runs first. */
  readonly states: number[] = [];
  /** For each node of the product, the node before it; itself if it is initial; -1 if unreached. */
  private readonly cameFrom: Int32Array;
  private readonly cameBy: Int32Array;

  constructor(
    { states, initialStates, first, target }: EdgeArrays,
    trigger: "start" | StateTest,
    goal: StateTest,
  ) {
    const cameFrom = (this.cameFrom = new Int32Array(2 * states).fill(-1));
    const cameBy = (this.cameBy = new Int32Array(2 * states));
    const queue = new Int32Array(2 * states);
    let size = 0;
    const triggered = new Uint8Array(states);
    if (trigger !== "start") for (let s = 0; s < states; s++) triggered[s] = Number(trigger(s));
    const visit = (state: number, owes: boolean, from: number | null, edge: number): void => {
      const waits = (owes || triggered[state] === 1) && !goal(state);
      const node = 2 * state + Number(waits);
      if (cameFrom[node] >= 0) return;
      cameFrom[node] = from ?? node;
      cameBy[node] = edge;
      queue[size++] = node;
      if (waits) this.states.push(state);
    };
    for (let state = 0; state < initialStates; state++) visit(state, trigger === "start", null, -1);
    for (let head = 0; head < size; head++) {
      const node = queue[head];
      for (let edge = first[node >> 1]; edge < first[(node >> 1) + 1]; edge++)
        if (target[edge] !== OUTSIDE) visit(target[edge], node % 2 === 1, node, edge);
    }
  }

  readonly has: StateTest = (state) => state !== OUTSIDE && this.cameFrom[2 * state + 1] >= 0;

  /** A shortest run from an initial state to `end`. If `end` can wait, it does in this run. */
  runTo(end: number): Walk {
    const edges: number[] = [];
    let node = 2 * end + Number(this.has(end));
    for (; this.cameFrom[node] !== node; node = this.cameFrom[node]) edges.push(this.cameBy[node]);
    return { start: node >> 1, edges: edges.reverse(), end };
  }
}
