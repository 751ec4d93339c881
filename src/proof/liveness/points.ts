/** The sampled states as one property sees them: with its goal and rank, for each `forAll` value. */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import type { Liveness } from "../../compiler/analysis/ranks.js";
import type { Expr } from "../../compiler/ir/expr.js";
import type { Schedule } from "../../compiler/ir/schedule.js";
import { commonPrefix } from "../../graph/liveness/rank-order.js";
import { getOrInsert } from "../../support/maps.js";
import type { Bindings, Edge, SampledGraph } from "./graphs.js";

/** What the user has said of a property. Its expressions read `state`. */
export interface Subject extends Pick<Schedule, "state" | "rank"> {
  readonly property: Liveness;
  readonly goal: Expr;
}

export interface Step extends Omit<Edge, "to"> {
  readonly to: Point;
  /** How many entries of the rank, from the first on, stay as they are. */
  readonly kept: number;
  readonly effect: "lowers" | "keeps" | "raises";
}

/** The most values of the `forAll`s that are tried in one instance. */
const MAX_CASES = 6;

/** One state of one instance, for one value of the property's `forAll`s. */
export class Point {
  readonly isGoal: boolean;
  private knownRank?: number[];
  private knownSteps?: Step[];
  private knownMoves?: Step[];

  constructor(
    private readonly subject: Subject,
    readonly graph: SampledGraph,
    readonly bindings: Bindings,
    readonly state: unknown,
    private readonly siblings: Map<unknown, Point>,
  ) {
    this.isGoal = this.value(subject.goal) === true;
  }

  value(expr: Expr, more: Bindings = []): unknown {
    return this.graph.value(expr, [[this.subject.state, this.state], ...this.bindings, ...more]);
  }

  /** An entry that throws is NaN, so a step to or from here counts as raising the rank. */
  get rank(): readonly number[] {
    return (this.knownRank ??= this.subject.rank.map((one) => (this.value(one) ?? NaN) as number));
  }

  get steps(): readonly Step[] {
    return (this.knownSteps ??= this.graph.edgesFrom(this.state).map((edge) => this.step(edge)));
  }

  /** The steps that change the state and do not reach the goal. */
  get moves(): readonly Step[] {
    return (this.knownMoves ??= this.steps.filter(({ to }) => to !== this && !to.isGoal));
  }

  private step({ rule, argument, to: state }: Edge): Step {
    const { subject, graph, bindings, siblings, rank } = this;
    const make = (): Point => new Point(subject, graph, bindings, state, siblings);
    const to = getOrInsert(siblings, state, make);
    const kept = commonPrefix(rank, to.rank);
    if (kept === rank.length) return { rule, argument, to, kept, effect: "keeps" };
    const falls = rank[kept] >= 0 && to.rank[kept] < rank[kept];
    return { rule, argument, to, kept, effect: falls ? "lowers" : "raises" };
  }
}

export function pointsOf(subject: Subject, graphs: readonly SampledGraph[]): Point[] {
  return graphs.flatMap((graph) => {
    const cases = graph.valuesOf(quantifiersOf(subject.property));
    const stride = Math.ceil(cases.length / MAX_CASES);
    return cases
      .filter((_, i) => i % stride === 0 || i === cases.length - 1)
      .flatMap((bindings) => {
        const points = new Map<unknown, Point>();
        for (const state of graph.states)
          points.set(state, new Point(subject, graph, bindings, state, points));
        return [...points.values()];
      });
  });
}
