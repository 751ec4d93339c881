/** Tarjan's algorithm for strongly connected components, with an explicit stack. */
import { type EdgeArrays, OUTSIDE } from "../edges.js";

export const NO_COMPONENT = -1;

/**
 * Gives the component of each state in `inside`. `found` is called with the members of each
 * completed component, in an array that is then reused.
 */
export function components(
  { states, first, target }: EdgeArrays,
  inside: (state: number) => boolean,
  found: (members: Int32Array, componentOf: Int32Array) => void,
): Int32Array {
  const componentOf = new Int32Array(states).fill(NO_COMPONENT);
  /** The lowlink, as one more than an index into the stack `open`; 0 for an unvisited state. */
  const low = new Int32Array(states);
  const open = new Int32Array(states);
  const callPlace = new Int32Array(states);
  const callEdge = new Int32Array(states);
  let openSize = 0;
  let depth = 0;
  const enter = (state: number): void => {
    callPlace[depth] = openSize;
    callEdge[depth++] = first[state];
    open[openSize] = state;
    low[state] = ++openSize;
  };

  for (let root = 0; root < states; root++) {
    if (low[root] === 0 && inside(root)) enter(root);
    while (depth > 0) {
      const place = callPlace[depth - 1];
      const state = open[place];
      const edge = callEdge[depth - 1];
      if (edge < first[state + 1]) {
        const next = target[edge];
        if (next !== OUTSIDE && inside(next)) {
          // The edge is visited again on return, to propagate the target's lowlink.
          if (low[next] === 0) {
            enter(next);
            continue;
          }
          if (componentOf[next] === NO_COMPONENT) low[state] = Math.min(low[state], low[next]);
        }
        callEdge[depth - 1]++;
        continue;
      }
      depth--;
      if (low[state] !== place + 1) continue;
      for (let i = place; i < openSize; i++) componentOf[open[i]] = state;
      found(open.subarray(place, openSize), componentOf);
      openSize = place;
    }
  }
  return componentOf;
}
