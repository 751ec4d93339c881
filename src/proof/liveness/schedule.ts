/**
 * Works out the schedule of each property that has a rank, from the graphs of small instances. It
 * only proposes: the obligations check it. It reads no lemma, and is the same in every run.
 */
import { augmented } from "../../compiler/analysis/history.js";
import { inState, type Liveness } from "../../compiler/analysis/ranks.js";
import { withRanks } from "../../compiler/analysis/with-ranks.js";
import { bool } from "../../compiler/ir/build.js";
import type { Expr } from "../../compiler/ir/expr.js";
import type { ModelIR, PropertyDef, RankingDef } from "../../compiler/ir/model.js";
import type { Schedule } from "../../compiler/ir/schedule.js";
import { fairnessOf, type FairUnit, rankingOf, unitKey } from "../../properties/core.js";
import { withoutHistory } from "../../search/plain/load/history.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { type RunControl, yieldToEventLoop } from "../../support/control.js";
import { candidateTiers, sourcesOf } from "./candidates.js";
import { type SampledGraph, sampledGraphs } from "./graphs.js";
import { chooseHelpers } from "./helpers.js";
import { misfitOf } from "./misfit.js";
import { foundPending, type Pending, usualPending } from "./pending.js";
import { type Point, pointsOf, type Subject } from "./points.js";

const keysOf = (units: readonly FairUnit[]): string[] => units.map(unitKey);

/** Whether `other` says that something is not awaited for ever, in all the fair runs of `property`. */
export function canHelp(other: PropertyDef, property: PropertyDef): boolean {
  const own = fairnessOf(property);
  if (!own || other.form !== "temporal" || other.stable || other.trigger === "start") return false;
  const [strong, all] = [keysOf(own.strong), keysOf([...own.weak, ...own.strong])];
  return (
    keysOf(other.fairness.weak).every((key) => all.includes(key)) &&
    keysOf(other.fairness.strong).every((key) => strong.includes(key))
  );
}

/** `others` are the properties that it may build on. */
function scheduleOf(
  ir: ModelIR,
  property: Liveness,
  graphs: readonly SampledGraph[],
  others: readonly PropertyDef[],
): Schedule {
  const state = { name: "s", type: ir.state };
  const rank = (property.ranking as RankingDef).rank.map((entry) => inState(entry, state));
  const goal: Expr = property.form === "temporal" ? inState(property.goal, state) : bool(false);
  const subject = { property, state, rank, goal };
  const points = pointsOf(subject, graphs);
  const isClosed =
    property.form === "temporal" &&
    property.stable &&
    points.every((point) => !point.isGoal || point.moves.length === 0);
  const fitted = (pending: Pending): Schedule =>
    withHelpers(ir, subject, points, others, { ...pending, isClosed });
  const usual = fitted(usualPending(subject, points));
  // The fault may lie only in states that no run reaches while it waits.
  const found = usual.misfit !== null && foundPending(ir, subject, usual, points);
  return found ? fitted(found) : usual;
}

function withHelpers(
  ir: ModelIR,
  subject: Subject,
  points: readonly Point[],
  others: readonly PropertyDef[],
  known: Pending & Pick<Schedule, "isClosed">,
): Schedule {
  const { property, state, rank } = subject;
  const { pending } = known;
  const frame = { property: property.name, state, rank, ...known };
  const bare: Schedule = { ...frame, helpers: [], lowering: [], misfit: null };
  if (property.form === "progress") return { ...bare, misfit: misfitOf(subject, bare, points) };

  const waiting = points.filter((point) => !point.isGoal && point.value(pending) === true);
  const sources = sourcesOf(ir, subject, bare, others);
  const choice = chooseHelpers(
    waiting,
    sources,
    candidateTiers(ir, subject, pending, sources, waiting),
  );
  const helpers = choice.helpers.map(({ helper }) => helper);
  const moves = waiting.flatMap((point) => point.moves);
  // A rule that never moves while waiting may need a lemma to show that. Ask little of it.
  const lowers = (rule: string): boolean =>
    moves.every((move) => move.rule !== rule || move.effect === "lowers") &&
    (moves.some((move) => move.rule === rule) ||
      helpers.some((one) => one.kind !== "property" && one.rules.includes(rule)));
  const lowering = ir.rules.map(({ name }) => name).filter(lowers);
  return { ...frame, helpers, lowering, misfit: misfitOf(subject, bare, points, choice) };
}

/** Says so if the rank would fit beside properties that have none. `explore` lets it build on those. */
function lackingRanks(
  ir: ModelIR,
  property: Liveness,
  graphs: readonly SampledGraph[],
  proved: readonly PropertyDef[],
): string | null {
  const unranked = ir.properties.filter((one) => !rankingOf(one) && canHelp(one, property));
  if (unranked.length === 0) return null;
  const others = [...proved.filter((one) => canHelp(one, property)), ...unranked];
  const { misfit, helpers } = scheduleOf(ir, property, graphs, others);
  const names = unranked
    .map(({ name }) => name)
    .filter((name) => helpers.some((one) => one.kind === "property" && one.property === name));
  if (misfit !== null || names.length === 0) return null;
  return `it builds on ${names.join(", ")}, and a proof builds only on properties that have a rank`;
}

async function schedulesOf(
  model: LoadedModel,
  ir: ModelIR,
  control: RunControl,
): Promise<Schedule[]> {
  const graphs = await sampledGraphs(model, ir, control);
  // A property builds only on those that fit before it, so there is no circle. One that does not
  // fit is tried again whenever it has more to build on.
  const fitting = new Map<PropertyDef, Schedule>();
  const open = new Map<PropertyDef, { schedule: Schedule; others: number }>();
  for (let size = -1; size < fitting.size;) {
    const proved = [...fitting.keys()];
    size = proved.length;
    for (const property of ir.properties.filter((one) => rankingOf(one) && !fitting.has(one))) {
      const others = proved.filter((other) => canHelp(other, property));
      if (open.get(property)?.others === others.length) continue;
      await yieldToEventLoop(control);
      const schedule = scheduleOf(ir, property as Liveness, graphs, others);
      open.set(property, { schedule, others: others.length });
      if (schedule.misfit === null) fitting.set(property, schedule);
    }
  }
  const schedules = [...fitting.values()];
  for (const [property, { schedule }] of open) {
    if (fitting.has(property)) continue;
    await yieldToEventLoop(control);
    const misfit = lackingRanks(ir, property as Liveness, graphs, [...fitting.keys()]);
    schedules.push(misfit ? { ...schedule, misfit } : schedule);
  }
  return schedules;
}

const known = new WeakMap<ModelIR, ModelIR>();

/**
 * The model with its ranks and their `schedules`, so that `proofGoalsOf` gives a goal for each rank.
 * It is `ir` itself if there is no rank, and augmented with its history if `ir` is.
 */
export async function scheduled(
  model: LoadedModel,
  ir: ModelIR,
  control: RunControl,
): Promise<ModelIR> {
  const source = withRanks(ir.bare ?? ir);
  if (ir.schedules || !source.properties.some((one) => rankingOf(one))) return ir;
  const bare = known.get(source) ?? {
    ...source,
    schedules: await schedulesOf(withoutHistory(model), source, control),
  };
  known.set(source, bare);
  return ir.bare ? augmented(bare) : bare;
}
