/**
 * Finds runs that the model's constraint cuts off while a liveness goal is still pending. The
 * search cannot tell how such a run goes on, so the property gets no verdict.
 */
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { edgeFrom, shortestWalk, type StateTest } from "./lassos.js";

/** From `start`, take `edges`; the last of them leaves the constraint. */
export interface Cut {
  readonly start: number;
  readonly edges: readonly number[];
}

/** A shortest path within `inside` from one of `starts` out of the constraint. */
export function findCut(
  graph: EdgeArrays,
  starts: readonly number[],
  inside: StateTest,
): Cut | null {
  const exitOf = (state: number): number =>
    edgeFrom(graph, state, (edge) => graph.target[edge] === OUTSIDE);
  const walk = shortestWalk(graph, starts, inside, (state) => exitOf(state) >= 0);
  return walk && { start: walk.start, edges: [...walk.edges, exitOf(walk.end)] };
}

/** Whether steps within the constraint lead from one of `starts` to a state that is not `unmet`. */
export function reachesGoal(
  graph: EdgeArrays,
  starts: readonly number[],
  unmet: StateTest,
): boolean {
  const isMet: StateTest = (state) => !unmet(state);
  return shortestWalk(graph, starts, () => true, isMet) !== null;
}
