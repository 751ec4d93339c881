/** Breadth-first search for the shortest paths and cycles from which lassos are built. */
import { components } from "./components.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";

/** From `start`, take `stem` once and `loop` for ever. An empty `loop` means stuttering. */
export interface Lasso {
  readonly start: number;
  readonly stem: readonly number[];
  readonly loop: readonly number[];
}

export interface Walk {
  readonly start: number;
  readonly edges: number[];
  readonly end: number;
}

export type StateTest = (state: number) => boolean;

/** A shortest walk within `inside` from one of `starts` to a state that is `wanted`. */
export function shortestWalk(
  { first, target }: EdgeArrays,
  starts: readonly number[],
  inside: StateTest,
  wanted: StateTest,
): Walk | null {
  const queue = [...starts];
  const cameFrom: number[] = queue.map(() => -1);
  const cameBy: number[] = queue.map(() => -1);
  const seen = new Uint8Array(first.length);
  for (const start of starts) seen[start] = 1;
  for (let head = 0; head < queue.length; head++) {
    const state = queue[head];
    if (wanted(state)) {
      const edges: number[] = [];
      let at = head;
      for (; cameFrom[at] >= 0; at = cameFrom[at]) edges.push(cameBy[at]);
      return { start: queue[at], edges: edges.reverse(), end: state };
    }
    for (let edge = first[state]; edge < first[state + 1]; edge++) {
      const next = target[edge];
      if (next === OUTSIDE || seen[next] || !inside(next)) continue;
      seen[next] = 1;
      queue.push(next);
      cameFrom.push(head);
      cameBy.push(edge);
    }
  }
  return null;
}

/** The first edge from `state` that fits, or -1. */
export function edgeFrom(
  graph: EdgeArrays,
  state: number,
  fits: (edge: number) => boolean,
): number {
  for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++)
    if (fits(edge)) return edge;
  return -1;
}

export function walkWithin(
  graph: EdgeArrays,
  from: number,
  inside: StateTest,
  wanted: StateTest,
): Walk {
  const walk = shortestWalk(graph, [from], inside, wanted);
  if (!walk) throw new Error("a component is not strongly connected");
  return walk;
}

/** A shortest cycle through the earliest state that lies on one. A self-loop is a cycle. */
export function findCycle(graph: EdgeArrays): Lasso | null {
  const edgeTo = (state: number, to: number): number =>
    edgeFrom(graph, state, (edge) => graph.target[edge] === to);
  let start = Infinity;
  const componentOf = components(
    graph,
    () => true,
    (members) => {
      if (members.length > 1 || edgeTo(members[0], members[0]) >= 0)
        for (const member of members) start = Math.min(start, member);
    },
  );
  if (start === Infinity) return null;
  const together: StateTest = (state) => componentOf[state] === componentOf[start];
  const { edges, end } = walkWithin(graph, start, together, (state) => edgeTo(state, start) >= 0);
  return { start, stem: [], loop: [...edges, edgeTo(end, start)] };
}
