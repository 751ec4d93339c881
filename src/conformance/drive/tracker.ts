/**
 * Follows one run of a system through the model's graph, by what is observed of it. Any step of the
 * rule that agrees with the observation explains a step. As in the Viterbi algorithm, the best
 * explanations of the run are those that least often go against a choice that the driver read.
 */
import { formatCount } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { agrees, type Observation } from "../observation.js";
import { type Input, lookAlike } from "./inputs.js";
import type { Edge, Node, StepGraph } from "./step-graph.js";

/** The most states that may explain one step, when every step of its rule is tried. */
const MAX_CANDIDATES = 50_000;

/** A step that the driver was asked for, what it read of that, and what was observed after it. */
export interface Move {
  readonly asked: Edge;
  readonly read: ReadonlySet<Input>;
  readonly seen: Observation;
}

/** The states that explain a run up to one step, each with the last edges of its best explanations. */
type Layer = ReadonlyMap<Node, { readonly cost: number; readonly edges: Edge[] }>;

/** One step of the explanation of a run. */
export interface Followed {
  readonly asked: Edge;
  readonly taken: Edge;
  /** Whether every best explanation has this transition here. */
  readonly certain: boolean;
  /** Whether `taken` has the choices that the driver read of `asked`. */
  readonly obeys: boolean;
}

function cheapestOf(layer: Layer): Layer {
  let least = Infinity;
  for (const { cost } of layer.values()) least = Math.min(least, cost);
  return new Map([...layer].filter(([, { cost }]) => cost === least));
}

export class Tracker {
  /** Where the system is taken to be: if possible, where it was asked to go. */
  at: Node;
  private readonly moves: Move[] = [];
  /** A layer for the root and for each move. The last has only the best explanations. */
  private best: Layer[];
  /** The layers of all explanations. They are extended only when the best ones fail. */
  private readonly all: Layer[];

  constructor(
    private readonly graph: StepGraph,
    /** The rules whose steps explain a move only if they have the choices that the driver read. */
    private readonly strictRules: ReadonlySet<string | null>,
  ) {
    this.at = graph.root;
    this.all = [new Map([[graph.root, { cost: 0, edges: [] }]])];
    this.best = [...this.all];
  }

  /** The states in which the system may be, by the best explanations. */
  get candidates(): Node[] {
    return [...this.best[this.moves.length].keys()];
  }

  /** Whether the states before and after the last move are both known. */
  get isCertain(): boolean {
    return this.best.slice(-2).every(({ size }) => size === 1);
  }

  /** Whether, wherever the system is, the model has a step that looks like `edge` to the driver. */
  allows(edge: Edge, read: ReadonlySet<Input>): boolean {
    return this.candidates.every(
      (node) =>
        node === edge.from || this.graph.edgesFrom(node).some((one) => lookAlike(edge, one, read)),
    );
  }

  /** The steps that the driver may have meant, with `asked` first. */
  alternatives(asked: Edge, read: ReadonlySet<Input>): Edge[] {
    const edges = this.candidates.flatMap((node) => this.graph.edgesFrom(node));
    return [asked, ...edges.filter((one) => one !== asked && lookAlike(asked, one, read))];
  }

  /** Takes a move. Gives false, and stays where it is, if no run of the model explains it. */
  follow(move: Move): boolean {
    const { moves, all } = this;
    let layer = this.after(this.best[moves.length], move, false);
    if (layer.size === 0) {
      while (all.length <= moves.length)
        all.push(this.after(all[all.length - 1], moves[all.length - 1], true));
      const wide = this.after(all[moves.length], move, true);
      if (wide.size === 0) return false;
      this.best = [...all];
      all.push(wide);
      layer = cheapestOf(wide);
    }
    moves.push(move);
    this.best.push(layer);
    this.at = layer.has(move.asked.to) ? move.asked.to : this.candidates[0];
    return true;
  }

  /** A best explanation of the moves, which ends in `end`. */
  explanation(end: Node = this.at): Followed[] {
    const steps: Followed[] = [];
    let possible = this.candidates;
    for (let i = this.moves.length, node = end; i > 0; i--) {
      const { asked, read } = this.moves[i - 1];
      const into = (one: Node): Edge[] => this.best[i].get(one)?.edges ?? [];
      const [own, rivals] = [into(node), possible.flatMap(into)];
      const taken = own.includes(asked) ? asked : own[0];
      // Between the same two states, the step that was asked for has the benefit of the doubt.
      const certain = rivals.every((one) =>
        taken === asked
          ? one.from === taken.from && one.to === taken.to
          : one.transition === taken.transition,
      );
      steps.push({ asked, taken, certain, obeys: lookAlike(asked, taken, read) });
      possible = [...new Set(rivals.map(({ from }) => from))];
      node = taken.from;
    }
    return steps.reverse();
  }

  private after(layer: Layer, { asked, read, seen }: Move, anyStep: boolean): Layer {
    const next = new Map<Node, { cost: number; edges: Edge[] }>();
    for (const [node, before] of layer) {
      for (const edge of this.graph.edgesFrom(node)) {
        if (edge.rule !== asked.rule || !agrees(seen, edge.to.state)) continue;
        const obeys = lookAlike(asked, edge, read);
        if (!obeys && (!anyStep || this.strictRules.has(asked.rule))) continue;
        const cost = before.cost + (obeys ? 0 : 1);
        const known = next.get(edge.to);
        if (!known || cost < known.cost) next.set(edge.to, { cost, edges: [edge] });
        else if (cost === known.cost) known.edges.push(edge);
      }
      if (anyStep && next.size > MAX_CANDIDATES)
        throw new NoVerdictError(
          `the system did not do as it was asked, and over ${formatCount(MAX_CANDIDATES)} ` +
            "other states agree with what was observed; have observe give more fields",
        );
    }
    return next;
  }
}
