/** Words for the cells of a rank. A broken one is a fault of the rank, or a missing lemma. */
import type { RankRole } from "../compiler/analysis/ranks.js";
import { showRank } from "../graph/liveness/rank-order.js";
import type { GridCell, InductionCounterexample } from "./result.js";

type Premise = RankRole["kind"];

/** What an open cell leaves in doubt. `helper` is the fair step or the property that it is about. */
export function rankDoubt(premise: Premise, property: string, rule: string, helper = ""): string {
  const rank = `the rank of ${property}`;
  return {
    start: `${property} might begin to wait where its pending is false`,
    pending: `${rule} might end what is pending for ${property}, before the goal`,
    step: `${rule} might raise ${rank}, or fail to lower it`,
    taken: `${rule} might keep ${rank}, where it should help`,
    stays: `${rule} might keep ${rank}, and stop ${helper} from helping`,
    enabled: `${helper} might be disabled where it should lower ${rank}`,
    helpful: `there might be a state in which nothing fair lowers ${rank}`,
    closed: `${rule} might leave the goal of ${property}`,
    settles: `${rule} might raise ${rank}, or leave the goal and keep it`,
    terminates: `${rule} might fail to lower ${rank}`,
    progress: `a run might stop before the until of ${property} holds`,
  }[premise];
}

/** `property` has the values of its `forAll`s. */
export function rankCellWords(
  { invariant, premise = "step", rule, helper }: GridCell,
  { before: start, rank: values, throws }: InductionCounterexample,
  property: string,
): { readonly headline: string; readonly notes: string[] } {
  const { before = [], after = [] } = values ?? {};
  const rank = `the rank of ${property}`;
  const first = before.findIndex((entry, i) => entry !== after[i]);
  const [from, to] = [before[first], after[first]];
  const isBelowZero = typeof from === "number" && typeof to === "number" && to < from && from < 0;
  const change = !values || first < 0 || isBelowZero ? "does not lower" : "raises";
  const headline =
    throws !== undefined
      ? `${rank}, or a condition that goes with it, has no value`
      : {
          start: `${property} begins to wait where its pending is false`,
          pending: `${rule} ends what is pending for ${property}, before the goal`,
          step: `${rule} ${change} ${rank}`,
          taken: `${rule} does not lower ${rank}, where it should help`,
          stays: `${rule} stops ${helper} from helping ${property}`,
          enabled: `${helper} is disabled where it should lower ${rank}`,
          helpful: `nothing fair is sure to lower ${rank}`,
          closed: `${rule} leaves the goal of ${property}`,
          settles: `${rule} ${first < 0 ? "leaves the goal and keeps" : change} ${rank}`,
          terminates: `${rule} ${change} ${rank}`,
          progress: `a run stops before the until of ${property} holds`,
        }[premise];
  const shown =
    rule === null
      ? `The rank here is ${showRank(after)}.`
      : first < 0
        ? `The rank is ${showRank(after)} before and after the step.`
        : `The rank goes from ${showRank(before)} to ${showRank(after)}.`;
  const isRanked = values && !["start", "progress"].includes(premise);
  return {
    headline,
    notes: [
      ...(isRanked ? [shown] : []),
      ...(isBelowZero ? ["An entry counts as lowered only if it was at least 0."] : []),
      start === null
        ? `This is a fault of pending. It does not show that ${invariant} is false.`
        : premise === "progress"
          ? "If no run reaches state 1, add a lemma that rules it out. If one does, this is a violation."
          : "If no run reaches state 1, add a lemma that rules it out. If one does, the rank does " +
            `not fit; that does not show that ${invariant} is false.`,
    ],
  };
}
