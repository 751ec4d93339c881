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

/** What may help in a scene: a fair rule or group, or another property, for one of its arguments. */
export interface SceneHelper {
  /** The same for all arguments of one rule, group or property. */
  readonly family: number;
  readonly isStrong: boolean;
  /** A property has none. */
  readonly actions: ReadonlySet<number>;
  /** A property counts as enabled where it has its trigger and not its goal. */
  isEnabled(point: Point): boolean;
}

/** An instance, with a value for each variable of the property's `forAll`s. */
interface Scene {
  readonly id: number;
  readonly parameters: Parameters;
  readonly values: readonly unknown[];
  readonly helpers: readonly SceneHelper[];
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
const PROBES = 500;

export class Scenes {
  readonly points: Point[] = [];
  private scenes = 0;
  private readonly columns = new WeakMap<Expr, (point: Point) => number>();

  /**
   * The expressions that it evaluates read `state`, and `variables` for the property's own.
   * `others` are the properties that it may build on.
   */
  constructor(
    readonly property: Liveness,
    private readonly closures: Closures,
    readonly state: Variable,
    readonly variables: readonly Variable[],
    private readonly others: readonly Liveness[],
  ) {}

  /** Adds the graph of an instance, given its initial states. */
  add(graph: SampledGraph, initial: ReadonlySet<unknown>): void {
    const actions: Action[] = [];
    const indexOf = ({ rule, argument }: Edge): number => {
      const known = actions.findIndex((one) => one.rule === rule && one.argument === argument);
      return known < 0 ? actions.push({ rule, argument }) - 1 : known;
    };
    const labels = graph.states.map((state) => graph.edgesFrom(state).map(indexOf));
    const { parameters } = graph.instance;
    const helpers = [...this.fairHelpers(actions), ...this.propertyHelpers(graph)];
    for (const bound of spread(graph.valuesOf(quantifiersOf(this.property)), MAX_SCENES)) {
      const scene = {
        id: this.scenes++,
        parameters,
        values: bound.map(([, value]) => value),
        helpers,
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

  /** Whether two integers or tests seem to be the same, from a few of the points. */
  agree(a: Expr, b: Expr): boolean {
    const [first, second] = [this.column(a), this.column(b)];
    return spread(this.points, PROBES).every((point) => Object.is(first(point), second(point)));
  }

  /** One of the property's own predicates, as a test of points. */
  test({ state, body }: StateExpr): (point: Point) => boolean {
    const own = quantifiersOf(this.property).map(
      ({ variable }, i) => [variable, this.variables[i]] as const,
    );
    const value = this.column(copied(body, new Map([[state, this.state], ...own])));
    return (point) => value(point) === 1;
  }

  private fairHelpers(actions: readonly Action[]): SceneHelper[] {
    if (this.property.form !== "temporal") return [];
    const { weak, strong } = this.property.fairness;
    return [...weak, ...strong].flatMap((rules, family) =>
      fairActions({ actions }, { weak: [rules], strong: [] }).weak.map((members) => ({
        family,
        isStrong: family >= weak.length,
        actions: new Set(members),
        isEnabled: (point: Point) =>
          (point.steps ?? []).some(({ to, action }) => to !== point && members.includes(action)),
      })),
    );
  }

  private propertyHelpers(graph: SampledGraph): SceneHelper[] {
    return this.others.flatMap((other, i) => {
      if (other.form !== "temporal") return [];
      const { trigger, goal } = other;
      return graph.valuesOf(quantifiersOf(other)).map((bound) => {
        const holds = ({ state, body }: StateExpr, point: Point): boolean =>
          graph.value(body, [[state, point.state], ...bound]) === true;
        const isEnabled = (point: Point): boolean =>
          (typeof trigger === "string" || holds(trigger, point)) && !holds(goal, point);
        return { family: -1 - i, isStrong: false, actions: new Set<number>(), isEnabled };
      });
    });
  }
}
