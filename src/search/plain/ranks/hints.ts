/** Runs a property's `rank` and `pending`. If one fails, that is a fault of the hint alone. */
import type { Case, State, StatePredicate, StateRank } from "../../../graph/instance.js";
import type { RankValue } from "../../../graph/liveness/rank-order.js";
import { type Ranking, rankingOf } from "../../../properties/core.js";
import { ValueError } from "../../../runtime/intern.js";
import { showValue } from "../../../runtime/show.js";
import { ModelError, OverflowError } from "../../../support/errors.js";
import type { TransitionSystem } from "../transition-system.js";

export type RankedCase = Case<"temporal" | "progress"> & {
  readonly ranking: Ranking<StatePredicate, StateRank>;
};

export const isRanked = (one: Case): one is RankedCase => rankingOf(one) !== null;

/** Throws a ModelError unless the rank is an integer, or an array of one or more. */
export function rankIn(system: TransitionSystem, one: RankedCase, state: State): RankValue {
  return system.attempt("the rank", state, () => {
    const value: unknown = one.ranking.rank(state, system.instance.parameters);
    const entries: unknown[] = Array.isArray(value) ? [...value] : [value];
    if (entries.length > 0 && entries.every(Number.isSafeInteger)) return entries as number[];
    throw new ValueError(`it gave ${showValue(value)}, which is no integer or array of integers`);
  });
}

export function pendingIn(system: TransitionSystem, one: RankedCase, state: State): boolean {
  const { pending } = one.ranking;
  return !pending || system.holds("pending", pending, state);
}

/** The hint's value, or else why it has none. */
export function orReason<T>(evaluate: () => T): T | string {
  try {
    return evaluate();
  } catch (error) {
    if (!(error instanceof ModelError || error instanceof OverflowError)) throw error;
    return error.message.split("\n")[0];
  }
}
