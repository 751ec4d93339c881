/** Records which steps a system took, and what happened when it was asked for the others. */
import { type Edge, isCounted, type Node, type StepGraph } from "./step-graph.js";
import type { Followed } from "./tracker.js";

/** A step is given up once this many requests in a row have led elsewhere. */
const MISSES = 6;
/** The same, once the system has been seen to answer one request in two ways. */
const MISSES_IF_RANDOM = 40;
/** Or once this many runs may have taken it, but left that in doubt. */
const DOUBTS = 2;
/** Or once this many routes have set out for it, for each miss allowed. So a cover always ends. */
const ROUTES_PER_MISS = 4;

/** Why a transition was not taken, the most telling first. */
export const REASONS = [
  "diverged",
  "ignored-choice",
  "chose-otherwise",
  "ambiguous",
  "not-reached",
] as const;
export type Reason = (typeof REASONS)[number];

export interface Untaken {
  readonly edge: Edge;
  readonly reason: Reason;
  /** The step that the system took in its place. */
  readonly instead?: Edge;
}

interface Entry {
  doubts: number;
  misses: number;
  routes: number;
  /** Where the last request is known to have led. */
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
  private patience = MISSES;

  /** The number of transitions that were taken. */
  get taken(): number {
    return this.transitions.size;
  }

  /** Whether the system has been seen to answer one request in two ways. */
  get isRandom(): boolean {
    return this.patience === MISSES_IF_RANDOM;
  }

  /** Whether asking for the edge can be expected to lead to its state. */
  isOpen(edge: Edge): boolean {
    return edge.to.inside && (this.entries.get(edge)?.misses ?? 0) < this.patience;
  }

  /** Whether the edge is still worth asking for, for its own sake. */
  isWanted(edge: Edge): boolean {
    if (this.driven.has(edge) || this.pending.has(edge)) return false;
    const { doubts = 0, routes = 0 } = this.entries.get(edge) ?? {};
    return this.isOpen(edge) && doubts < DOUBTS && routes < ROUTES_PER_MISS * this.patience;
  }

  headFor(edge: Edge): void {
    this.entryOf(edge).routes++;
  }

  ask(edge: Edge): void {
    this.pending.add(edge);
  }

  /** The edge was not asked for, as the system may be in a state that has no such step. */
  skip(edge: Edge): void {
    this.pending.add(edge);
    this.entryOf(edge).misses++;
  }

  arrived(asked: Edge, at: Node | null, isCertain: boolean): void {
    const entry = this.entryOf(asked);
    entry.misses = at === asked.to ? 0 : entry.misses + 1;
    if (!at || !isCertain) return;
    if (entry.arrival && entry.arrival !== at) this.patience = MISSES_IF_RANDOM;
    entry.arrival = at;
  }

  /** Ends a run, whose explanation is `steps`. `diverging` is the edge at which it diverged. */
  settle(steps: readonly Followed[], diverging?: Edge): void {
    if (diverging) this.entryOf(diverging).untaken = { edge: diverging, reason: "diverged" };
    for (const { asked, taken, certain, obeys } of steps) {
      if (!certain) continue;
      this.driven.add(taken);
      if (isCounted(taken)) this.transitions.add(taken.transition);
      if (taken === asked) continue;
      const entry = this.entryOf(asked);
      const reason = obeys ? "chose-otherwise" : "ignored-choice";
      if (taken.from === asked.from) entry.untaken = { edge: asked, reason, instead: taken };
      else entry.untaken ??= { edge: asked, reason: "not-reached" };
    }
    for (const edge of this.pending) {
      if (this.driven.has(edge)) continue;
      const entry = this.entryOf(edge);
      if (entry.misses === 0) entry.doubts++;
      entry.untaken ??= { edge, reason: "ambiguous" };
    }
    this.pending.clear();
  }

  /** One edge of each known transition that was not taken, in the order of the reasons. */
  untaken(graph: StepGraph): Untaken[] {
    const byTransition = new Map<number, Untaken>();
    for (const edge of graph.found()) {
      if (!isCounted(edge) || this.transitions.has(edge.transition)) continue;
      const known = this.entries.get(edge)?.untaken;
      if (known || !byTransition.has(edge.transition))
        byTransition.set(edge.transition, known ?? { edge, reason: "not-reached" });
    }
    const rank = ({ reason }: Untaken): number => REASONS.indexOf(reason);
    return [...byTransition.values()].sort((a, b) => rank(a) - rank(b));
  }

  private entryOf(edge: Edge): Entry {
    const entry = this.entries.get(edge) ?? { doubts: 0, misses: 0, routes: 0 };
    this.entries.set(edge, entry);
    return entry;
  }
}
