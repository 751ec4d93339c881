/** Finds where the constraint cuts runs that a property still has something to say about. */
import { components } from "./components.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { edgeFrom, shortestWalk, type StateTest } from "./lassos.js";

/** From `start`, take `edges`; the last of them leaves the constraint. */
export interface Cut {
  readonly start: number;
  readonly edges: readonly number[];
}

/** A shortest way, within `inside`, from one of `starts` out of the constraint by a `wanted` state. */
export function findCut(
  graph: EdgeArrays,
  starts: readonly number[],
  inside: StateTest,
  wanted: StateTest = inside,
): Cut | null {
  const exitOf = (state: number): number =>
    edgeFrom(graph, state, (edge) => graph.target[edge] === OUTSIDE);
  const walk = shortestWalk(graph, starts, inside, (state) => wanted(state) && exitOf(state) >= 0);
  return walk && { start: walk.start, edges: [...walk.edges, exitOf(walk.end)] };
}

/** A test for the `unmet` states from which no steps within the constraint lead to any other. */
export function trappedIn(graph: EdgeArrays, unmet: StateTest): StateTest {
  const { target } = graph;
  const escapes = new Uint8Array(graph.states);
  const isWayOut = (edge: number): boolean =>
    target[edge] !== OUTSIDE && (!unmet(target[edge]) || escapes[target[edge]] === 1);
  // A component is completed after all those that it leads to.
  components(graph, unmet, (members) => {
    if (members.some((state) => edgeFrom(graph, state, isWayOut) >= 0))
      for (const state of members) escapes[state] = 1;
  });
  return (state) => unmet(state) && escapes[state] === 0;
}
