/**
 * Chooses the steps of runs, one at a time, as the system may go elsewhere than it was asked. On a
 * whole graph that is a greedy path cover. Otherwise the runs are random, with weights for the rules
 * that differ from run to run (swarm testing), and prefer steps that have not been taken.
 */
import type { RunControl } from "../../support/control.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../support/random.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { Ledger } from "./ledger.js";
import { type Edge, type Node, StepGraph } from "./step-graph.js";

/** `runs` and `maxSteps` are for random runs. A cover takes as many as it needs. */
export const PLAN_DEFAULTS = { seed: 1, runs: 100, maxSteps: 100, maxTransitions: 50_000 };

const WEIGHT_SPREAD = 3;

export interface PlanOptions {
  /** The same seed gives the same runs. */
  readonly seed?: number;
  /** The most runs to make. */
  readonly runs?: number;
  /** The most steps in one run. */
  readonly maxSteps?: number;
  /** A graph with more transitions than this gets random runs. */
  readonly maxTransitions?: number;
}

/** Gives the steps of one run. */
export interface Guide {
  /** The edge to ask for next, which `isAllowed` must accept; undefined ends the run. */
  next(at: Node, isAllowed: (edge: Edge) => boolean): Edge | undefined;
  /** The system was asked for an edge, and is now taken to be `at`. */
  arrived(asked: Edge, at: Node): void;
}

/** Picks an edge from `at` that is not barred, when `left` more edges may be taken. */
type Strategy = (at: Node, barred: ReadonlySet<Edge>, left: number) => Edge | undefined;

export class Planner {
  readonly ledger = new Ledger();
  /** Whether the graph is small enough to take every transition. */
  readonly covers: boolean;
  private readonly random: () => number;

  private constructor(
    readonly graph: StepGraph,
    private readonly options: PlanOptions,
  ) {
    this.covers = graph.isWhole;
    this.random = seededRandom(options.seed ?? PLAN_DEFAULTS.seed);
  }

  static async of(
    system: TransitionSystem,
    options: PlanOptions,
    control: RunControl,
  ): Promise<Planner> {
    const graph = new StepGraph(system);
    await graph.explore(options.maxTransitions ?? PLAN_DEFAULTS.maxTransitions, control);
    return new Planner(graph, options);
  }

  /** A guide for each run. Settle a run in the ledger before the next; stop at one with no step. */
  *guides(): Generator<Guide> {
    const defaults = this.covers ? { runs: Infinity, maxSteps: Infinity } : PLAN_DEFAULTS;
    const { runs = defaults.runs, maxSteps = defaults.maxSteps } = this.options;
    for (let run = 0; run < runs; run++)
      yield this.guideBy(this.covers ? this.cover() : this.swarm(), maxSteps);
  }

  /** In transitions. If the graph is not whole, `of` counts those found, and exceeds `taken`. */
  coverage(): { taken: number; of: number } {
    const { taken } = this.ledger;
    this.graph.exceed(taken);
    return { taken, of: this.graph.transitions };
  }

  private guideBy(strategy: Strategy, maxSteps: number): Guide {
    const { ledger } = this;
    const barred = new Set<Edge>();
    // The edge to the initial state is no step.
    let left = maxSteps + 1;
    return {
      next(at, isAllowed) {
        for (let edge; left > 0 && (edge = strategy(at, barred, left));) {
          if (isAllowed(edge)) {
            left--;
            ledger.ask(edge);
            return edge;
          }
          barred.add(edge);
          ledger.skip(edge);
        }
        return undefined;
      },
      arrived: (asked, at) => ledger.arrived(asked, at),
    };
  }

  private cover(): Strategy {
    /** The rest of the way to a wanted edge, last edge first. */
    let route: Edge[] = [];
    return (at, barred, left) => {
      if (route.at(-1)?.from !== at) route = this.routeFrom(at, barred, left);
      return route.pop();
    };
  }

  /** A shortest way that ends with a wanted edge, last edge first. Empty if there is none. */
  private routeFrom(start: Node, barred: ReadonlySet<Edge>, left: number): Edge[] {
    const { graph, ledger } = this;
    const reachedBy = new Map<Node, Edge | null>([[start, null]]);
    for (let level = [start], depth = 0; level.length > 0 && depth < left; depth++) {
      const next: Node[] = [];
      for (const node of level) {
        const last = this.wantedFrom(node);
        if (last) {
          const route = [last];
          for (let edge; (edge = reachedBy.get(route[route.length - 1].from));) route.push(edge);
          return route;
        }
        for (const edge of graph.edgesFrom(node)) {
          if (reachedBy.has(edge.to) || barred.has(edge) || !ledger.isOpen(edge)) continue;
          reachedBy.set(edge.to, edge);
          next.push(edge.to);
        }
      }
      level = next;
    }
    return [];
  }

  /** A wanted edge; if possible a self-loop, or else one after which another is wanted. */
  private wantedFrom(node: Node): Edge | undefined {
    const isWanted = (edge: Edge): boolean => this.ledger.isWanted(edge);
    const edges = this.graph.edgesFrom(node);
    if (!edges.some(isWanted)) return undefined;
    const wanted = edges.filter(isWanted);
    const loop = wanted.find(({ to }) => to === node);
    if (loop) return loop;
    const onward = wanted.filter(({ to }) => this.graph.edgesFrom(to).some(isWanted));
    return anyOf(this.random, onward.length > 0 ? onward : wanted);
  }

  private swarm(): Strategy {
    const { graph, ledger, random } = this;
    const { rules } = graph.system.instance;
    const weights = randomWeights(random, rules.length, WEIGHT_SPREAD);
    return (at, barred) => {
      const inside = graph.edgesFrom(at).filter((edge) => edge.to.inside && !barred.has(edge));
      const wanted = inside.filter((edge) => ledger.isWanted(edge));
      // Always to take a new step would keep the runs from ever going deep along an old path.
      const edges = wanted.length > 0 && random() < 0.75 ? wanted : inside;
      for (const index of weightedOrder(random, weights)) {
        const own = edges.filter(({ rule }) => rule === rules[index]);
        if (own.length > 0) return anyOf(random, own);
      }
      return anyOf(random, edges);
    };
  }
}
