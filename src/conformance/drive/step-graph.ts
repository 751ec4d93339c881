/** A model's graph with the choices of each step. A state's steps are found when first asked for. */
import { argumentOf, type Choices } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { showValue } from "../../runtime/show.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { plural, type RunControl } from "../../support/control.js";
import { ModelError, nothingInConstraint } from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";

export interface Node {
  readonly state: State;
  /** Whether it is within the constraint. A step that is cut leads to a node of its own. */
  readonly inside: boolean;
  /** The edge by which it was first reached; null for the root. */
  readonly parent: Edge | null;
}

/** A step with its choices. An edge from the root has no rule, and chooses an initial state's fields. */
export interface Edge {
  readonly from: Node;
  readonly to: Node;
  readonly rule: string | null;
  readonly argument?: unknown;
  readonly choices: Choices;
  /** Edges that differ only in their choices are one transition, and have one number here. */
  readonly transition: number;
}

/** Whether the edge is a step that a search counts: by a rule, and within the constraint. */
export const isCounted = ({ rule, from, to }: Edge): boolean =>
  rule !== null && from.inside && to.inside;

/** The edges by which a node was first reached, from the root on. */
export function pathTo(node: Node): Edge[] {
  const path: Edge[] = [];
  for (let edge = node.parent; edge; edge = edge.from.parent) path.push(edge);
  return path.reverse();
}

export class StepGraph {
  /** Stands before the initial states. */
  readonly root: Node = { state: {}, inside: true, parent: null };
  /** The number of transitions found so far. */
  transitions = 0;
  private readonly nodes = new Map<string, Node>();
  private readonly edges = new Map<Node, readonly Edge[]>();
  /** The nodes within the constraint, in the order found. Those before `expanded` have their edges. */
  private readonly queue: Node[] = [this.root];
  private expanded = 0;
  private numbered = 0;
  private edgeCount = 0;

  constructor(readonly system: TransitionSystem) {}

  /** Whether every transition has been found. */
  get isWhole(): boolean {
    while (this.edges.has(this.queue[this.expanded])) this.expanded++;
    return this.expanded === this.queue.length;
  }

  /** Searches breadth first, until the graph is whole or has more than `limit` steps. */
  async explore(limit: number, control: RunControl): Promise<void> {
    const expandNext = (): boolean => {
      if (this.isWhole || (this.edgeCount > limit && this.transitions > 0)) return false;
      this.edgesFrom(this.queue[this.expanded]);
      return true;
    };
    const status = (): { states: number; line: string } => ({
      states: this.nodes.size,
      line: plural(this.transitions, "transition"),
    });
    await inSlices(this.system, expandNext, status, control);
    if (this.queue.length === 1) throw nothingInConstraint();
    if (this.transitions === 0)
      throw new ModelError("the model can take no step from its initial states, so it has no run");
  }

  /** Searches on, until the graph is whole or is known to have more than `count` transitions. */
  exceed(count: number): void {
    while (this.transitions <= count && !this.isWhole) this.edgesFrom(this.queue[this.expanded]);
  }

  /** Every edge that has been found. */
  *found(): Generator<Edge> {
    for (const edges of this.edges.values()) yield* edges;
  }

  edgesFrom(node: Node): readonly Edge[] {
    let edges = this.edges.get(node);
    if (!edges) {
      edges = node === this.root ? this.initialEdges() : this.stepEdges(node);
      this.edges.set(node, edges);
      const counted = edges.filter(isCounted);
      this.edgeCount += counted.length;
      this.transitions += new Set(counted.map(({ transition }) => transition)).size;
    }
    return edges;
  }

  private initialEdges(): Edge[] {
    return this.system.initialStates().map((state) => {
      const label = { rule: null, choices: state, transition: this.numbered++ };
      return this.link(this.root, label, state, this.system.idsOf(state).join());
    });
  }

  private stepEdges(from: Node): Edge[] {
    const edges: Edge[] = [];
    for (const action of this.system.actions.keys()) {
      const transitions = new Map<string, { transition: number; shown: Set<string> }>();
      for (const step of this.system.steps(from.state, [action])) {
        const { rule, choices, state } = step;
        const key = this.system.idsOf(state).join();
        const known = transitions.get(key) ?? { transition: this.numbered++, shown: new Set() };
        transitions.set(key, known);
        const shown = showValue(choices);
        if (known.shown.has(shown)) continue;
        known.shown.add(shown);
        const label = { rule, ...argumentOf(step), choices, transition: known.transition };
        edges.push(this.link(from, label, state, key));
      }
    }
    return edges;
  }

  private link(from: Node, label: Omit<Edge, "from" | "to">, state: State, ids: string): Edge {
    const { system } = this;
    const isCut =
      from !== this.root &&
      system.model.definition.stepConstraint !== undefined &&
      !system.inConstraint(state, from.state);
    const key = isCut ? `cut ${ids}` : ids;
    const known = this.nodes.get(key);
    if (known) return { ...label, from, to: known };
    const to = { state, inside: !isCut && system.inConstraint(state), parent: null as Edge | null };
    to.parent = { ...label, from, to };
    this.nodes.set(key, to);
    if (to.inside && from.inside) this.queue.push(to);
    return to.parent;
  }
}
