/** Chooses a schedule's `pending`, which tells a proof in which states a run may be waiting. */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { inState } from "../../compiler/analysis/ranks.js";
import { bool } from "../../compiler/ir/build.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import { argumentIn, type ModelIR, type RuleDef } from "../../compiler/ir/model.js";
import type { Schedule } from "../../compiler/ir/schedule.js";
import { sameType } from "../../compiler/ir/types.js";
import { copied } from "../../compiler/ir/walk.js";
import { memoised } from "../../support/maps.js";
import { atomsIn, guardsOf } from "./conditions.js";
import { narrowest } from "./narrowest.js";
import type { Point, Subject } from "./points.js";

export type Pending = Pick<Schedule, "pending" | "pendingIs">;
type PointTest = (point: Point) => boolean;

const testOf = (expr: Expr): PointTest => memoised((point: Point) => point.value(expr) === true);

/** Whether no sampled step ends the condition before the goal. */
const lasts = (holds: PointTest, points: readonly Point[]): boolean =>
  points.every(
    (point) => point.isGoal || !holds(point) || point.moves.every(({ to }) => holds(to)),
  );

/** Where a run begins to wait for the goal. Null if it does so in every state. */
export function triggerOf({ property, state }: Subject, isClosed: boolean): PointTest | null {
  if (property.form !== "temporal") return null;
  const { trigger, stable } = property;
  if (trigger === "anywhere" || (stable && !isClosed)) return null;
  if (trigger !== "start") return testOf(inState(trigger, state));
  return (point) => point.graph.initial.has(point.state);
}

/** The user's; or else the trigger, if that lasts; or else true. */
export function usualPending({ property, state }: Subject, points: readonly Point[]): Pending {
  const given = property.ranking?.pending;
  if (given) return { pending: inState(given, state), pendingIs: "given" };
  if (property.form === "temporal" && typeof property.trigger !== "string") {
    const pending = inState(property.trigger, state);
    if (lasts(testOf(pending), points)) return { pending, pendingIs: "trigger" };
  }
  return { pending: bool(true), pendingIs: "true" };
}

/** The rule's guards about `state`. For its argument stands each of `variables` that has its type. */
function guardsFor(rule: RuleDef, state: Variable, variables: readonly Variable[]): Expr[] {
  const argument = argumentIn(rule);
  const guards = copied(guardsOf((argument ?? rule).body), new Map([[rule.state, state]]));
  if (!argument) return [guards];
  const fitting = variables.filter(({ type }) => sameType(type, argument.variable.type));
  return [guards, ...fitting.map((one) => copied(guards, new Map([[argument.variable, one]])))];
}

/** A narrower `pending` than `true`, from the conditions in the property, its rank and the rules. */
export function foundPending(
  ir: ModelIR,
  subject: Subject,
  { pendingIs, isClosed }: Schedule,
  points: readonly Point[],
): Pending | null {
  const { property, state, rank, goal } = subject;
  const isStart = triggerOf(subject, isClosed);
  if (pendingIs !== "true" || !isStart || property.form !== "temporal") return null;
  const variables = quantifiersOf(property).map(({ variable }) => variable);
  const trigger = typeof property.trigger === "string" ? [] : [inState(property.trigger, state)];
  const tests = [
    [...trigger, goal, ...rank],
    ...ir.rules.map((rule) => guardsFor(rule, state, variables)),
  ]
    .flatMap((exprs) => atomsIn(ir, exprs, [state, ...variables]))
    .map((expr) => ({ expr, weight: 1 }));
  const unmet = points.filter(({ isGoal }) => !isGoal);
  const starts = unmet.filter(isStart);
  const successors = ({ moves }: Point): Point[] => moves.map(({ to }) => to);
  const pending = narrowest(tests, { unmet, starts, successors, testOf: memoised(testOf) });
  if (!pending) return null;
  // The whole may throw where a later part holds, or fail just beyond the sample.
  const holds = testOf(pending);
  return starts.every(holds) && lasts(holds, points) ? { pending, pendingIs: "found" } : null;
}
