/** Matches another tool's states and edges, as they stream in, with the reference graph. */
import { type Action, argumentOf } from "../action.js";
import type { StateGraph } from "../graph.js";
import type { State } from "../instance.js";
import { idOf, valueOf } from "../../runtime/intern.js";
import { TupleTable, withRoom } from "../../runtime/tuple-table.js";
import { NoVerdictError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { requireMemory } from "../../support/memory.js";
import type { GraphSink } from "./difference.js";

type Key = bigint | number;

/** How many of the states that only the other side has are kept, to explain differences. */
const KEPT_EXTRA_STATES = 50_000;
const SCANNED_EDGES = 64;

const actionId = (rule: string, argument: unknown): number => idOf([rule, argument]);

/** An edge that only the other side has. A negative number is a state that only it has. */
export interface ExtraEdge extends Action {
  readonly from: number;
  readonly to: number;
}

/** Marks the explorer's states and edges that the other tool has too, and records extra ones. */
export class GraphMatcher implements GraphSink {
  readonly seenStates: Uint8Array;
  readonly seenEdges: Uint8Array;
  /** The states that the other side calls initial. */
  readonly initial = new Set<number>();
  /** The first states that only the other side has, numbered -1, -2, … */
  readonly extraStates: State[] = [];
  transitions = 0;
  private extraStateCount = 0;
  /** Each 64-bit key is stored as two 32-bit halves, outside the JavaScript heap. */
  private readonly keys = new TupleTable();
  private numbers: Int32Array = new Int32Array(1024);
  private readonly wideKey = new BigInt64Array(1);
  private readonly keyHalves = new Int32Array(this.wideKey.buffer);
  private readonly waiting = new Map<Key, [Key, string, Key, unknown][]>();
  private readonly extra = new TupleTable();
  /** A cache of the ids of the explorer's actions. */
  private readonly actionIds = new Map<Action, number>();
  /** An index of the edges of the last state that had too many to scan. */
  private indexed = { from: -1, edges: new Map<string, number>() };

  constructor(private readonly graph: StateGraph) {
    this.seenStates = new Uint8Array(graph.states);
    this.seenEdges = new Uint8Array(graph.transitions);
  }

  get states(): number {
    return this.keys.size;
  }

  state(key: Key, state: State, initial: boolean): void {
    let number = this.numberOf(key);
    if (number === null) {
      number = this.graph.find(state);
      // If two keys map to one state, the tool distinguishes states that the model does not.
      if (number < 0 || this.seenStates[number]) {
        number = -++this.extraStateCount;
        if (this.extraStates.length < KEPT_EXTRA_STATES) this.extraStates.push(state);
        if (this.extraStateCount % 4096 === 0) requireMemory(this.states);
      } else this.seenStates[number] = 1;
      const place = this.keys.add(this.keyHalves);
      this.numbers = withRoom(this.numbers, place + 1);
      this.numbers[place] = number;
    }
    if (initial) this.initial.add(number);
    const edges = this.waiting.get(BigInt(key)) ?? [];
    this.waiting.delete(BigInt(key));
    for (const edge of edges) this.edge(...edge);
  }

  edge(fromKey: Key, rule: string, toKey: Key, argument?: unknown): void {
    const from = this.numberOf(fromKey);
    const to = this.numberOf(toKey);
    if (from === null || to === null) {
      const missing = BigInt(from === null ? fromKey : toKey);
      getOrInsert(this.waiting, missing, () => []).push([fromKey, rule, toKey, argument]);
      return;
    }
    const action = actionId(rule, argument);
    const edge = from < 0 || to < 0 ? -1 : this.findEdge(from, action, to);
    if (edge >= 0) {
      this.transitions += 1 - this.seenEdges[edge];
      this.seenEdges[edge] = 1;
    } else {
      const known = this.extra.size;
      if (this.extra.add(Int32Array.of(from, action, to)) === known) this.transitions++;
    }
  }

  /** Throws if an edge names a state that never arrived. */
  requireComplete(): void {
    if (this.waiting.size > 0)
      throw new NoVerdictError("the other tool's graph is incomplete: an edge names no state");
  }

  *extraEdges(): Generator<ExtraEdge> {
    const { parts, size } = this.extra;
    for (let i = 0; i < 3 * size; i += 3) {
      const [rule, argument] = valueOf(parts[i + 1]) as [string, unknown];
      yield { from: parts[i], rule, ...argumentOf({ argument }), to: parts[i + 2] };
    }
  }

  /** The state number for a key, or null. As a side effect, stores the key in `keyHalves`. */
  private numberOf(key: Key): number | null {
    this.wideKey[0] = BigInt(key);
    const place = this.keys.find(this.keyHalves);
    return place < 0 ? null : this.numbers[place];
  }

  private actionOf(edge: number): number {
    const label = this.graph.edgeLabel(edge);
    return getOrInsert(this.actionIds, label, () => actionId(label.rule, label.argument));
  }

  private findEdge(from: number, action: number, to: number): number {
    const { graph } = this;
    const [first, end] = [graph.firstEdge(from), graph.firstEdge(from + 1)];
    if (end - first <= SCANNED_EDGES || this.indexed.from !== from) {
      // Build the index only if the next edge leaves this state too.
      if (end - first > SCANNED_EDGES) this.indexed = { from, edges: new Map() };
      for (let edge = first; edge < end; edge++)
        if (graph.edgeTarget(edge) === to && this.actionOf(edge) === action) return edge;
      return -1;
    }
    const { edges } = this.indexed;
    if (edges.size === 0)
      for (let e = first; e < end; e++) edges.set(`${this.actionOf(e)} ${graph.edgeTarget(e)}`, e);
    return edges.get(`${action} ${to}`) ?? -1;
  }
}
