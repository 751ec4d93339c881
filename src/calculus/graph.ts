/** A breadth-first search of a term's reachable configurations, up to structural congruence. */
import { EdgeList } from "../graph/edges.js";
import { type RunControl, stateLimitError } from "../support/control.js";
import type { Lts } from "./bisimulation.js";
import { ConfigurationStore } from "./configuration-store.js";
import { normalForm } from "./congruence.js";
import { forEachInterruptibly } from "./interruptible.js";
import type { Configuration } from "./syntax.js";
import { type Semantics, showChannelAction, type Transition } from "./transitions.js";

interface Label {
  readonly name: string;
  readonly action: string | null;
}

export interface StepObserver {
  /** Names a step (default: its action). Steps with equal name, action and target are one edge. */
  name?(step: Transition, target: Configuration): string;
  /** Called for each step that reaches a new configuration. */
  discover?(step: Transition, index: number): void;
}

/** Configurations are numbered breadth-first; 0 is the one that the search started from. */
export class CalculusGraph implements Lts {
  readonly initialStates = 1;
  private readonly store = new ConfigurationStore();
  private readonly edges = new EdgeList();
  private readonly labels: Label[] = [];
  /** For each configuration, the one from which it was first reached. */
  private readonly parents = [-1];

  private constructor(
    private readonly semantics: Semantics,
    private readonly observer: StepObserver,
  ) {}

  static async explore(
    semantics: Semantics,
    start: Configuration,
    observer: StepObserver = {},
    control: RunControl = {},
  ): Promise<CalculusGraph> {
    const graph = new CalculusGraph(semantics, observer);
    const { maxStates = Infinity } = control;
    graph.store.add(normalForm(semantics.evaluator, start));
    // Until TI has fired, a configuration is not counted among the reachable ones.
    const uncounted = start.ti === null ? 1 : 0;
    const expand = (index: number): void => {
      graph.expand(index);
      if (graph.states - uncounted > maxStates) throw stateLimitError(maxStates);
    };
    await forEachInterruptibly(() => graph.states, expand, "running the calculus", control);
    return graph;
  }

  get states(): number {
    return this.store.size;
  }

  /** The configuration with this index, in normal form. */
  configuration(index: number): Configuration {
    return this.store.get(index);
  }

  firstEdge(index: number): number {
    return this.edges.first[index];
  }

  edgeTarget(edge: number): number {
    return this.edges.target[edge];
  }

  edgeName(edge: number): string {
    return this.labels[this.edges.rule[edge]].name;
  }

  edgeAction(edge: number): string | null {
    return this.labels[this.edges.rule[edge]].action;
  }

  /** The edges of a shortest run to a configuration. */
  edgesTo(index: number): number[] {
    const edges: number[] = [];
    for (let to = index; to > 0; to = this.parents[to])
      edges.push(this.edges.target.indexOf(to, this.firstEdge(this.parents[to])));
    return edges.reverse();
  }

  private expand(source: number): void {
    const { semantics, observer, store } = this;
    const added: [label: number, target: number][] = [];
    for (const step of semantics.steps(store.get(source))) {
      const configuration = normalForm(semantics.evaluator, step.result);
      const target = store.add(configuration);
      if (target === this.parents.length) {
        this.parents.push(source);
        observer.discover?.(step, target);
      }
      const label = this.labelOf(step, configuration);
      if (added.some((edge) => edge[0] === label && edge[1] === target)) continue;
      added.push([label, target]);
      this.edges.add(label, target);
    }
    this.edges.endState();
  }

  private labelOf(step: Transition, target: Configuration): number {
    const action = step.action && showChannelAction(step.action);
    const name = this.observer.name?.(step, target) ?? showChannelAction(step.action);
    const known = this.labels.findIndex((label) => label.name === name && label.action === action);
    return known >= 0 ? known : this.labels.push({ name, action }) - 1;
  }
}
