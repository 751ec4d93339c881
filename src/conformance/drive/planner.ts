/**
 * Chooses the steps of runs, one at a time, as the system may go elsewhere than it was asked. On a
 * whole graph that is a greedy path cover. Otherwise the runs are random, with weights for the rules
 * that differ from run to run (swarm testing), and prefer steps that have not been taken.
 */
import type { RunControl } from "../../support/control.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../support/random.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { Cover, type Strategy } from "./cover.js";
import { Ledger } from "./ledger.js";
import { PLAN_DEFAULTS, type PlanOptions } from "./plan-options.js";
import { type Edge, type Node, StepGraph } from "./step-graph.js";

/** Unless their number is given, random runs end early at either of these, for time and memory. */
const ENOUGH = { steps: 30_000, newTransitions: 200_000 };
const WEIGHT_SPREAD = 3;
/** How often a random run takes a new step if it can. Old ones lead to the deeper new ones. */
const NOVELTY = 0.75;

/** Gives the steps of one run. */
export interface Guide {
  /** The edge to ask for next, which `isAllowed` must accept; undefined ends the run. */
  next(at: Node, isAllowed: (edge: Edge) => boolean): Edge | undefined;
  /** The system was asked for an edge, and is now taken to be `at`; null if it has been lost. */
  arrived(asked: Edge, at: Node | null, isCertain: boolean): void;
}

export class Planner {
  readonly ledger = new Ledger();
  private readonly random: () => number;
  private asked = 0;

  private constructor(
    readonly graph: StepGraph,
    private readonly options: PlanOptions,
  ) {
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
    const { graph, options } = this;
    if (graph.isWhole) {
      const cover = new Cover(graph, this.ledger, this.random);
      const { runs = Infinity, maxSteps = Infinity } = options;
      for (let run = 0; run < runs; run++) yield this.guideBy(cover.strategy(), maxSteps);
      return;
    }
    const known = graph.transitions;
    const isEnough = (run: number): boolean =>
      options.runs === undefined
        ? run >= PLAN_DEFAULTS.runs ||
          this.asked >= ENOUGH.steps ||
          graph.transitions - known >= ENOUGH.newTransitions
        : run >= options.runs;
    for (let run = 0; !isEnough(run); run++) {
      const usual = PLAN_DEFAULTS.maxSteps * (run % 10 === 9 ? 10 : 1);
      yield this.guideBy(this.swarm(), options.maxSteps ?? usual);
    }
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
      next: (at, isAllowed) => {
        for (let edge; left > 0 && (edge = strategy(at, barred, left));) {
          if (isAllowed(edge)) {
            left--;
            this.asked++;
            ledger.ask(edge);
            return edge;
          }
          barred.add(edge);
          ledger.skip(edge);
        }
        return undefined;
      },
      arrived: (asked, at, isCertain) => ledger.arrived(asked, at, isCertain),
    };
  }

  private swarm(): Strategy {
    const { graph, ledger, random } = this;
    const { rules } = graph.system.instance;
    const weights = randomWeights(random, rules.length, WEIGHT_SPREAD);
    return (at, barred) => {
      const inside = graph.edgesFrom(at).filter((edge) => edge.to.inside && !barred.has(edge));
      const wanted = inside.filter((edge) => ledger.isWanted(edge));
      const edges = wanted.length > 0 && random() < NOVELTY ? wanted : inside;
      for (const index of weightedOrder(random, weights)) {
        const own = edges.filter(({ rule }) => rule === rules[index]);
        if (own.length > 0) return anyOf(random, own);
      }
      return anyOf(random, edges);
    };
  }
}
