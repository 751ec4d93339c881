/**
 * Checks a rank on a finite graph, by the proof rule of compiler/analysis/ranks.ts. Only the states
 * that really wait count, and the helpers are the best that there are, so a rank that is refused
 * here has no proof. A step that leaves the constraint counts as lowering the rank.
 */
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import type { RankFaultDetails, UnitEffect } from "../trace.js";
import type { FairActions } from "./fairness.js";
import { edgeFrom, type StateTest, type Walk } from "./lassos.js";
import { NO_HELPER, RankHelpers } from "./rank-helpers.js";
import { commonPrefix, type RankChange, rankChange, type RankValue } from "./rank-order.js";
import { Waiting } from "./waiting.js";

/** A state's rank, or why it has none. It is asked once, and only where it counts. */
export type RankOf = (state: number) => RankValue | string;

/** A temporal property, for one value of its `forAll`s, with its hints. */
export interface RankQuestion {
  /** Where the goal becomes pending: in the initial states, or where a test holds. */
  readonly trigger: "start" | StateTest;
  readonly goal: StateTest;
  /** Whether the goal must hold from some state on. */
  readonly stable?: boolean;
  readonly fair: FairActions;
  readonly rank: RankOf;
  /** Whether `pending` holds, or why it has no value. */
  readonly pending?: (state: number) => boolean | string;
  /** For each property that this one may build on, where that has its trigger and not its goal. */
  readonly others?: readonly StateTest[];
}

export interface GraphRankFault extends Omit<RankFaultDetails, "fair"> {
  /** A shortest run from an initial state. */
  readonly run: Walk;
  /** For `stalled`: what each unit does, weak ones first. */
  readonly effects?: readonly UnitEffect[];
}

export type RankVerdict =
  | { readonly fault: GraphRankFault }
  | { readonly fault: null; readonly waiting: Waiting; readonly helpers: RankHelpers };

/** The checks of single states and steps. Each gives the first fault in the order of `states`. */
class RankTable {
  readonly ranks: RankValue[];
  private length?: number;

  constructor(
    private readonly graph: EdgeArrays,
    private readonly waiting: Waiting,
    private readonly states: readonly number[],
  ) {
    this.ranks = new Array<RankValue>(graph.states);
  }

  /** Computes the ranks. */
  fill({ rank, pending }: Pick<RankQuestion, "rank" | "pending">): GraphRankFault | null {
    const { waiting } = this;
    for (const state of this.states) {
      const holds = pending && waiting.has(state) ? pending(state) : true;
      if (holds === false) return { kind: "pending", run: waiting.runTo(state) };
      const value = holds === true ? ofLength(rank(state), this.length) : holds;
      if (typeof value === "string")
        return { kind: "invalid", run: waiting.runTo(state), reason: value };
      this.length = value.length;
      this.ranks[state] = value;
    }
    return null;
  }

  /** The first step between ranked states that neither lowers the rank nor is `allowed`. */
  faultyStep(
    allowed: (from: number, to: number, change: RankChange) => boolean,
  ): GraphRankFault | null {
    const { graph, ranks } = this;
    for (const state of this.states)
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++) {
        const end = graph.target[edge];
        if (end === OUTSIDE || !ranks[end]) continue;
        const [before, after] = [ranks[state], ranks[end]];
        const kind = rankChange(before, after);
        if (kind === "lower" || allowed(state, end, kind)) continue;
        const { start, edges } = this.waiting.runTo(state);
        return { kind, run: { start, edges: [...edges, edge], end }, before, after };
      }
    return null;
  }
}

/** The rank itself, unless its length differs from that of the other ranks. */
export const ofLength = (rank: RankValue | string, length?: number): RankValue | string =>
  typeof rank === "string" || length === undefined || rank.length === length
    ? rank
    : `the rank's length is ${rank.length} here, but ${length} in an earlier state`;

const everywhere: StateTest = () => true;

export function checkRank(graph: EdgeArrays, question: RankQuestion): RankVerdict {
  const marks = new Uint8Array(graph.states).map((_, state) => Number(question.goal(state)));
  const goal: StateTest = (state) => marks[state] === 1;
  const leaves = (from: number, to: number): boolean => to !== OUTSIDE && goal(from) && !goal(to);
  // If a step leaves a goal that must last, the rank counts in every state.
  const settles =
    question.stable === true &&
    marks.some((_, state) => edgeFrom(graph, state, (e) => leaves(state, graph.target[e])) >= 0);
  const waiting = new Waiting(graph, settles ? everywhere : question.trigger, goal);
  const table = new RankTable(graph, waiting, settles ? [...marks.keys()] : waiting.states);
  const undefinedRank = table.fill(question);
  if (undefinedRank) return { fault: undefinedRank };

  const { ranks } = table;
  const helpers = new RankHelpers(graph, waiting, ranks, question.fair);
  const isExcused = (from: number, to: number): boolean =>
    helpers.level[from] >= 0 && helpers.level[from] <= commonPrefix(ranks[from], ranks[to]);
  const step = table.faultyStep((from, to, change) =>
    change === "same" ? !leaves(from, to) : !settles && isExcused(from, to),
  );
  if (step) return { fault: step };

  helpers.findWeak(question.others ?? []);
  const stalled = waiting.states.find((state) => helpers.helper[state] === NO_HELPER);
  if (stalled === undefined) return { fault: null, waiting, helpers };
  const [run, effects] = [waiting.runTo(stalled), helpers.effectsIn(stalled)];
  return { fault: { kind: "stalled", run, after: ranks[stalled], effects } };
}

/** Checks the rank of `terminates`, which every step must lower. */
export function checkTerminationRank(graph: EdgeArrays, rank: RankOf): GraphRankFault | null {
  const waiting = new Waiting(graph, "start", () => false);
  const table = new RankTable(graph, waiting, waiting.states);
  return table.fill({ rank }) ?? table.faultyStep(() => false);
}
