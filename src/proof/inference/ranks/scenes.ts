/** The sampled graphs to which a rank is fitted: parts of several instances, as one property sees them. */
import { quantifiersOf } from "../../../compiler/analysis/properties.js";
import type { Liveness } from "../../../compiler/analysis/ranks.js";
import { attempt, type Closures } from "../../../compiler/interpreter/closures.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import type { StateExpr } from "../../../compiler/ir/model.js";
import { copied } from "../../../compiler/ir/walk.js";
import type { Action } from "../../../graph/action.js";
import type { Parameters } from "../../../graph/instance.js";
import { fairActions } from "../../../graph/liveness/fairness.js";
import { getOrInsert } from "../../../support/maps.js";
import type { Edge, SampledGraph } from "../../liveness/graphs.js";
import { spread } from "../../sampling/spread.js";

/** A fair action, or a group that is fair as one. A rule from `eachOf` has one for each argument. */
export interface FairUnit {
  /** The position of its rule or group among the property's fair ones. */
  readonly family: number;
  readonly isStrong: boolean;
  readonly actions: ReadonlySet<number>;
}

/** An instance, with a value for each variable of the property's `forAll`s. */
interface Scene {
  readonly id: number;
  readonly parameters: Parameters;
  readonly values: readonly unknown[];
  readonly units: readonly FairUnit[];
}

/** A reachable state of a scene. */
export interface Point {
  readonly id: number;
  readonly scene: Scene;
  readonly state: unknown;
  readonly isInitial: boolean;
  /** All of its steps, those that keep the state too; null at the border of the sample. */
  steps: readonly Step[] | null;
}

export interface Step {
  readonly from: Point;
  readonly to: Point;
  readonly action: number;
  readonly rule: string;
}

/** An instance has at most this many scenes. */
const MAX_SCENES = 3;

export class Scenes {
  readonly points: Point[] = [];
  private scenes = 0;
  private readonly columns = new WeakMap<Expr, (point: Point) => number>();

  /** The expressions that it evaluates read `state`, and `variables` for the property's own. */
  constructor(
    readonly property: Liveness,
    private readonly closures: Closures,
    readonly state: Variable,
    readonly variables: readonly Variable[],
  ) {}

  /** Adds the graph of an instance, given its initial states. */
  add(graph: SampledGraph, initial: ReadonlySet<unknown>): void {
    const actions: Action[] = [];
    const indexOf = ({ rule, argument }: Edge): number => {
      const known = actions.findIndex((one) => one.rule === rule && one.argument === argument);
      return known < 0 ? actions.push({ rule, argument }) - 1 : known;
    };
    const labels = graph.states.map((state) => graph.edgesFrom(state).map(indexOf));
    const [{ parameters }, units] = [graph.instance, this.unitsOf(actions)];
    for (const bound of spread(graph.valuesOf(quantifiersOf(this.property)), MAX_SCENES)) {
      const scene = {
        id: this.scenes++,
        parameters,
        values: bound.map(([, value]) => value),
        units,
      };
      const points = new Map<unknown, Point>();
      const pointOf = (state: unknown): Point =>
        getOrInsert(points, state, () => {
          const id = this.points.length;
          this.points.push({ id, scene, state, isInitial: initial.has(state), steps: null });
          return this.points[id];
        });
      graph.states.forEach((state, i) => {
        const from = pointOf(state);
        from.steps = graph
          .edgesFrom(state)
          .map(({ rule, to }, j) => ({ from, to: pointOf(to), action: labels[i][j], rule }));
      });
    }
  }

  /** The value of an integer or a test at each point, computed on demand. NaN where it throws. */
  column(expr: Expr): (point: Point) => number {
    return getOrInsert(this.columns, expr, () => {
      const { closures } = this;
      const thunk = closures.of(expr);
      const cells = this.variables.map((variable) => closures.cell(variable));
      const current = closures.cell(this.state);
      const known = new Map<number, number>();
      return ({ id, scene, state }) => {
        let value = known.get(id);
        if (value !== undefined) return value;
        closures.parameters = scene.parameters;
        cells.forEach((cell, i) => (cell.value = scene.values[i]));
        current.value = state;
        known.set(id, (value = Number(attempt(thunk))));
        return value;
      };
    });
  }

  /** One of the property's own predicates, as a test of points. */
  test({ state, body }: StateExpr): (point: Point) => boolean {
    const own = quantifiersOf(this.property).map(
      ({ variable }, i) => [variable, this.variables[i]] as const,
    );
    const value = this.column(copied(body, new Map([[state, this.state], ...own])));
    return (point) => value(point) === 1;
  }

  private unitsOf(actions: readonly Action[]): FairUnit[] {
    if (this.property.form !== "temporal") return [];
    const { weak, strong } = this.property.fairness;
    return [...weak, ...strong].flatMap((rules, family) =>
      fairActions({ actions }, { weak: [rules], strong: [] }).weak.map((members) => ({
        family,
        isStrong: family >= weak.length,
        actions: new Set(members),
      })),
    );
  }
}
