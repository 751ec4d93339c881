/** The graph's edges on disk: one file of out-degrees, and one of targets and actions. */
import { type EdgeArrays, OUTSIDE } from "../../../graph/edges.js";
import { isPause, type Work } from "../../../support/slices.js";
import type { TableEdges } from "../table-edges.js";
import type { Folder } from "./folder.js";
import { type LogFile, Window } from "./log-file.js";

const DEGREE_BYTES = 4;
const EDGE = { target: 0, action: 4, bytes: 6 };
/** The bytes that the liveness check takes for each state, beside the edges. */
const ANALYSIS_BYTES = 40;
/** If `lookForCycles` needs more passes than this, the in-memory liveness check decides. */
const MOST_PASSES = 200;

export class DiskEdges {
  /** Set if the graph has no cycle, and no edge leaves the constraint. */
  allRunsEnd = false;
  private readonly degrees: LogFile;
  private readonly edges: LogFile;

  constructor(folder: Folder) {
    this.degrees = folder.log("degrees");
    this.edges = folder.log("edges");
  }

  get logs(): LogFile[] {
    return [this.degrees, this.edges];
  }

  get size(): number {
    return this.edges.length / EDGE.bytes;
  }

  /** The memory that the liveness check would take. */
  get bytes(): number {
    return this.edges.length + ANALYSIS_BYTES * this.states;
  }

  /** Appends the table's edges. `numbers` maps an index in the table to a number on disk. */
  *append(list: TableEdges, numbers: Int32Array): Work {
    const { degrees, edges } = this;
    const { first, target, rule } = list;
    for (let state = 0; state < list.states; state++) {
      degrees.appendWord(first[state + 1] - first[state]);
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        const at = edges.reserve(EDGE.bytes);
        const number = target[edge] === OUTSIDE ? OUTSIDE : numbers[target[edge]];
        edges.view.setInt32(at + EDGE.target, number, true);
        edges.view.setUint16(at + EDGE.action, rule[edge], true);
      }
      if (isPause(state)) yield;
    }
  }

  /**
   * Tests for cycles with one bit of memory for each state: marks each state whose successors are
   * all marked, until all are or a pass marks none. Most edges lead to later states, so it works
   * backwards.
   */
  *lookForCycles(): Work {
    const { states } = this;
    const marks = new Int32Array((states >> 5) + 1);
    const isMarked = (state: number): boolean => (marks[state >> 5] & (1 << state)) !== 0;
    const [degrees, edges] = this.logs.map((log) => new Window(log));
    let left = states;
    for (let pass = 0, before = Infinity; left > 0 && left < before && pass < MOST_PASSES; pass++) {
      before = left;
      for (let state = states - 1, position = this.edges.length; state >= 0; state--) {
        const length = degrees.wordAt(state * DEGREE_BYTES) * EDGE.bytes;
        position -= length;
        if (isPause(state)) yield;
        if (isMarked(state)) continue;
        let at = edges.at(position, length);
        const end = at + length;
        for (; at < end; at += EDGE.bytes) {
          const target = edges.view.getInt32(at + EDGE.target, true);
          if (target === OUTSIDE || !isMarked(target)) break;
        }
        if (at < end) continue;
        marks[state >> 5] |= 1 << state;
        left--;
      }
    }
    this.allRunsEnd = left === 0;
  }

  arrays(initialStates: number): EdgeArrays {
    const { states } = this;
    const [degrees, edges] = this.logs.map((log) => new Window(log));
    const first = new Int32Array(states + 1);
    for (let state = 0; state < states; state++)
      first[state + 1] = first[state] + degrees.wordAt(state * DEGREE_BYTES);
    const [target, rule] = [new Int32Array(first[states]), new Uint16Array(first[states])];
    for (let edge = 0; edge < target.length; edge++) {
      const at = edges.at(edge * EDGE.bytes, EDGE.bytes);
      target[edge] = edges.view.getInt32(at + EDGE.target, true);
      rule[edge] = edges.view.getUint16(at + EDGE.action, true);
    }
    return { states, initialStates, first, target, rule };
  }

  private get states(): number {
    return this.degrees.length / DEGREE_BYTES;
  }
}
