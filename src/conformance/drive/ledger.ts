/** Records which steps a system took, and what happened when it was asked for the others. */
import { type Edge, isCounted, type Node, type StepGraph } from "./step-graph.js";
import type { Followed } from "./tracker.js";

/** How often a step is asked for in vain before it is given up. */
const TRIES = 4;
/** The same, once the system has been seen to answer one request in two ways. */
const TRIES_IF_RANDOM = 32;

/** Why a transition was not taken. */
export type Reason = "chose-otherwise" | "ambiguous" | "diverged" | "not-reached";

export interface Untaken {
  readonly edge: Edge;
  readonly reason: Reason;
  /** The step that the system took in its place. */
  readonly instead?: Edge;
}

interface Entry {
  /** The runs that asked for it, and are not known to have taken it. */
  tries: number;
  /** The requests in a row that did not lead to its state. */
  misses: number;
  arrival?: Node;
  untaken?: Untaken;
}

export class Ledger {
  /** The edges that were taken for certain. */
  readonly driven = new Set<Edge>();
  private readonly transitions = new Set<number>();
  private readonly entries = new Map<Edge, Entry>();
  /** The edges that the current run has asked for. */
  private readonly pending = new Set<Edge>();
  private patience = TRIES;

  /** The number of transitions that were taken. */
  get taken(): number {
    return this.transitions.size;
  }

  /** Whether asking for the edge can be expected to lead to its state. */
  isOpen(edge: Edge): boolean {
    return edge.to.inside && (this.entries.get(edge)?.misses ?? 0) < this.patience;
  }

  /** Whether the edge is still worth asking for, for its own sake. */
  isWanted(edge: Edge): boolean {
    if (this.driven.has(edge) || this.pending.has(edge)) return false;
    return this.isOpen(edge) && (this.entries.get(edge)?.tries ?? 0) < this.patience;
  }

  ask(edge: Edge): void {
    this.pending.add(edge);
  }

  /** The edge was not asked for, as the system may be in a state that has no such step. */
  skip(edge: Edge): void {
    this.pending.add(edge);
    this.entryOf(edge).misses++;
  }

  arrived(asked: Edge, at: Node): void {
    const entry = this.entryOf(asked);
    entry.misses = at === asked.to ? 0 : entry.misses + 1;
    if (entry.arrival && entry.arrival !== at) this.patience = TRIES_IF_RANDOM;
    entry.arrival = at;
  }

  /** Ends a run, whose explanation is `steps`. `diverging` is the edge at which it diverged. */
  settle(steps: readonly Followed[], diverging?: Edge): void {
    if (diverging) this.entryOf(diverging).untaken = { edge: diverging, reason: "diverged" };
    for (const { asked, taken, certain } of steps) {
      if (!certain) continue;
      this.driven.add(taken);
      if (isCounted(taken)) this.transitions.add(taken.transition);
      if (taken !== asked && taken.from === asked.from)
        this.entryOf(asked).untaken = { edge: asked, reason: "chose-otherwise", instead: taken };
    }
    const elsewhere = steps.filter(
      ({ asked, taken, certain }) => certain && taken.from !== asked.from,
    );
    for (const { asked } of elsewhere)
      this.entryOf(asked).untaken ??= { edge: asked, reason: "not-reached" };
    for (const edge of this.pending) {
      if (this.driven.has(edge)) continue;
      const entry = this.entryOf(edge);
      entry.tries++;
      entry.untaken ??= { edge, reason: "ambiguous" };
    }
    this.pending.clear();
  }

  /** One edge of each known transition that was not taken. Those that were asked for come first. */
  untaken(graph: StepGraph): Untaken[] {
    const byTransition = new Map<number, Untaken>();
    for (const edge of graph.found()) {
      if (!isCounted(edge) || this.transitions.has(edge.transition)) continue;
      const known = this.entries.get(edge)?.untaken;
      if (known || !byTransition.has(edge.transition))
        byTransition.set(edge.transition, known ?? { edge, reason: "not-reached" });
    }
    const rank = ({ reason }: Untaken): number => Number(reason === "not-reached");
    return [...byTransition.values()].sort((a, b) => rank(a) - rank(b));
  }

  private entryOf(edge: Edge): Entry {
    const entry = this.entries.get(edge) ?? { tries: 0, misses: 0 };
    this.entries.set(edge, entry);
    return entry;
  }
}
