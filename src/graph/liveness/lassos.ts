/** Shortest paths and cycles in a finished graph, by breadth-first search, from which lassos are made. */
import { components } from "./components.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";

/** From `start`, take the edges of `stem` once and those of `loop` for ever; or stay, if none. */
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

/**
 * Marks each state whose successors are all marked. Most edges lead to later states, so in a graph with
 * no cycle a few passes from the last state to the first often mark all. It gives up if they do not.
 */
function isPlainlyAcyclic({ states, first, target }: EdgeArrays): boolean {
  const marks = new Uint8Array(states);
  for (let left = states, work = 0; left > 0; work += left) {
    const before = left;
    for (let state = states - 1; state >= 0; state--) {
      if (marks[state] === 1) continue;
      let edge = first[state];
      const end = first[state + 1];
      while (edge < end && (target[edge] === OUTSIDE || marks[target[edge]] === 1)) edge++;
      if (edge < end) continue;
      marks[state] = 1;
      left--;
    }
    if (left === before || work > 4 * states) return false;
  }
  return true;
}

/** A shortest cycle through the earliest state that lies on one. A self-loop is a cycle. */
export function findCycle(graph: EdgeArrays): Lasso | null {
  if (isPlainlyAcyclic(graph)) return null;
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
