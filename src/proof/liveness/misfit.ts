/** Says, in the model's words, which premise a rank fails in a reachable state that was sampled. */
import { minBy } from "es-toolkit";
import { toModel } from "../../compiler/analysis/representation.js";
import type { Schedule } from "../../compiler/ir/schedule.js";
import { showAction } from "../../graph/action.js";
import { showRank } from "../../graph/liveness/rank-order.js";
import { showValue } from "../../runtime/show.js";
import type { Choice } from "./helpers.js";
import { triggerOf } from "./pending.js";
import type { Point, Step, Subject } from "./points.js";

/** The most points that are compared to find one that is short to show. */
const MAX_COMPARED = 500;

/** Of the points in the smallest instance, the one whose state is shortest. */
function simplest(points: readonly Point[]): Point | undefined {
  const first = points.slice(0, MAX_COMPARED).filter(({ graph }) => graph === points[0].graph);
  return minBy(first, ({ state }) => showValue(state).length);
}

/** Those of `points` that moves lead to from `starts`, in their order. */
function reachedFrom(starts: readonly Point[], points: readonly Point[]): Point[] {
  const sampled = new Set(points);
  const reached = new Set(starts);
  for (const point of reached)
    for (const { to } of point.moves) if (sampled.has(to)) reached.add(to);
  return points.filter((point) => reached.has(point));
}

/** Null if there is none. `choice` is missing for `terminates`. */
export function misfitOf(
  subject: Subject,
  { pending, pendingIs, isClosed }: Schedule,
  points: readonly Point[],
  choice?: Choice,
): string | null {
  const { property, state } = subject;
  const where = (point: Point): string => {
    const values = point.bindings.map(
      ([{ name, type }, value]) => `${name} = ${showValue(toModel(value, type))}`,
    );
    const context = [point.graph.instance.label, ...values].join("; ");
    return `in the reachable state ${showValue(toModel(point.state, state.type))} (${context})`;
  };
  const named = ({ rule, argument }: Step): string =>
    showAction(argument === undefined ? { rule } : { rule, argument });
  const change = (point: Point, step: Step, demand: string): string =>
    `${named(step)} ${demand}, but takes it from ${showRank(point.rank)} to ` +
    `${showRank(step.to.rank)}, ${where(point)}`;
  const failing = (
    fails: (point: Point, step: Step) => boolean,
    among = points,
  ): [Point, Step] | undefined => {
    const point = simplest(among.filter((one) => one.steps.some((step) => fails(one, step))));
    return point && [point, point.steps.find((step) => fails(point, step)) as Step];
  };

  if (!choice || property.form === "progress") {
    const found = failing((_, { effect }) => effect !== "lowers");
    return found ? change(...found, "must lower the rank") : null;
  }
  const settles = property.stable && !isClosed;
  const trigger = triggerOf(subject, isClosed);
  const isTriggered = trigger ?? ((): boolean => true);
  if (pendingIs === "given") {
    const holds = (point: Point): boolean => point.isGoal || point.value(pending) === true;
    const missed = simplest(points.filter((point) => !holds(point) && isTriggered(point)));
    if (missed) return `the goal is awaited, but pending is false, ${where(missed)}`;
    const lost = failing((point, { to }) => !point.isGoal && holds(point) && !holds(to));
    if (lost) return `${named(lost[1])} makes pending false before the goal, ${where(lost[0])}`;
  }
  if (settles) {
    const left = failing(
      (from, { to, effect }) => from.isGoal && !to.isGoal && effect !== "lowers",
    );
    if (left) return change(...left, "leaves the goal, so it must lower the rank");
  }
  const unexcused = new Set(choice.raising.map(([, move]) => move));
  const rises = (_: Point, step: Step): boolean =>
    settles ? step.effect === "raises" : unexcused.has(step);
  const faultAmong = (among: readonly Point[]): string | null => {
    const raised = failing(rises, among);
    if (raised) return change(...raised, "must lower the rank or keep it");
    const known = new Set(among);
    const stuck = simplest(choice.unhelped.filter((point) => known.has(point)));
    if (!stuck) return null;
    return `no fair step is sure to lower the rank ${showRank(stuck.rank)}, ${where(stuck)}`;
  };
  const fault = faultAmong(points);
  if (fault === null || pendingIs === "trigger" || !trigger) return fault;
  const starts = points.filter((point) => !point.isGoal && isTriggered(point));
  return (
    faultAmong(reachedFrom(starts, points)) ??
    `${fault}. If no run awaits the goal there, give a \`pending\` that rules that state out`
  );
}
