/** Says, in the model's words, which premise a rank fails in a reachable state that was sampled. */
import { inState } from "../../compiler/analysis/ranks.js";
import { toModel } from "../../compiler/analysis/representation.js";
import type { Schedule } from "../../compiler/ir/schedule.js";
import { showAction } from "../../graph/action.js";
import { showValue } from "../../runtime/show.js";
import type { Choice } from "./helpers.js";
import type { Point, Step, Subject } from "./points.js";

/** A number, or a tuple. An entry that throws is shown as "?". */
export function showRank(rank: readonly (number | null)[]): string {
  const entries = rank.map((entry) => (Number.isInteger(entry) ? `${entry}` : "?"));
  return entries.length === 1 ? entries[0] : `[${entries.join(", ")}]`;
}

/** Null if there is none. `choice` is missing for `terminates`. */
export function misfitOf(
  { property, state }: Subject,
  { pending, pendingIs, isClosed }: Schedule,
  points: readonly Point[],
  choice?: Choice,
): string | null {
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
  const failing = (fails: (point: Point, step: Step) => boolean): [Point, Step] | undefined => {
    const point = points.find((one) => one.steps.some((step) => fails(one, step)));
    return point && [point, point.steps.find((step) => fails(point, step)) as Step];
  };

  if (!choice || property.form === "progress") {
    const found = failing((_, { effect }) => effect !== "lowers");
    return found ? change(...found, "must lower the rank") : null;
  }
  const isFree = property.stable && !isClosed;
  if (pendingIs === "given") {
    const holds = (point: Point): boolean => point.isGoal || point.value(pending) === true;
    const { trigger } = property;
    const begins = typeof trigger === "string" ? null : inState(trigger, state);
    const missed = points.find(
      (point) => !holds(point) && (begins ? point.value(begins) : isFree || trigger === "anywhere"),
    );
    if (missed) return `the goal is awaited, but pending is false, ${where(missed)}`;
    const lost = failing((point, { to }) => !point.isGoal && holds(point) && !holds(to));
    if (lost) return `${named(lost[1])} makes pending false before the goal, ${where(lost[0])}`;
  }
  if (isFree) {
    const left = failing(
      (from, { to, effect }) => from.isGoal && !to.isGoal && effect !== "lowers",
    );
    if (left) return change(...left, "leaves the goal, so it must lower the rank");
  }
  const isWide = pendingIs === "true" && typeof property.trigger !== "string";
  const hint = isWide ? ". The trigger does not last until the goal, so give `pending`" : "";
  const raised = isFree ? failing((_, { effect }) => effect === "raises") : choice.raising.at(0);
  if (raised) return change(raised[0], raised[1], "must not raise the rank") + hint;
  const stuck = choice.unhelped.at(0);
  if (!stuck) return null;
  return `no fair step is sure to lower the rank ${showRank(stuck.rank)}, ${where(stuck)}${hint}`;
}
