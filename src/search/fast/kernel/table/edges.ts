/** Appends a round's edges to the graph of ../../table-edges.ts, and tests that graph for cycles. */
import { Block, SlotClaim, TableHeader } from "../../offsets";
import { addressOf, setWord, word } from "../words";
import { actionBytes, actions, firstEdges, marks, targets } from "./host";

/**
 * A worker logs an edge as its action and its target: one more than a state's number, 0 for a state
 * outside the constraint, or the complement of a claim's offset. This action ends a state's edges.
 */
export const END_OF_STATE = -1;

/** Appends the edges that these blocks logged. Their claims must be committed. */
export function commitEdges(first: i32, end: i32): void {
  let states = word(TableHeader.expanded);
  let edges = word(TableHeader.edges);
  for (let block = first; block < end; block += Block.words)
    for (let at = word(block + Block.edgeLog), last = word(block + Block.edgeLogEnd); at < last;) {
      const action = word(at++);
      if (action === END_OF_STATE) {
        setWord(firstEdges + ++states, edges);
        continue;
      }
      const target = word(at++);
      setWord(targets + edges, target < 0 ? word(~target + SlotClaim.number) : target - 1);
      // If an action has one byte, the next overwrites its second.
      store<u16>(addressOf(actions) + edges++ * actionBytes, action);
    }
  setWord(TableHeader.expanded, states);
  setWord(TableHeader.edges, edges);
}

function isMarked(state: i32): bool {
  return load<u8>(addressOf(marks) + state) !== 0;
}

/**
 * Marks each state of one part whose successors are all marked, so that no cycle is reachable from it,
 * and gives their number. Most edges lead to later states, so it works backwards. Parts may run in
 * parallel.
 */
export function markTerminating(part: i32, parts: i32): i32 {
  const size = word(TableHeader.expanded) / parts + 1;
  const end = word(TableHeader.expanded) - part * size;
  let marked = 0;
  for (let state = end - 1, least = max(end - size, 0); state >= least; state--) {
    if (isMarked(state)) continue;
    let at = targets + word(firstEdges + state);
    const last = targets + word(firstEdges + state + 1);
    while (at < last && word(at) >= 0 && isMarked(word(at))) at++;
    if (at < last) continue;
    store<u8>(addressOf(marks) + state, 1);
    marked++;
  }
  return marked;
}
