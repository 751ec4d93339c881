/**
 * Finds which fair unit helps in each waiting state: the most general conditions for the helpers of
 * the proof rule (compiler/analysis/ranks.ts). They are greatest fixed points, which are found here
 * on the strongly connected components of the steps that keep the rank.
 *
 * A unit is given by its index in `fair.weak` followed by `fair.strong`. A *move* is a step from a
 * waiting state to another.
 */
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import type { UnitEffect } from "../trace.js";
import { components } from "./components.js";
import type { FairActions } from "./fairness.js";
import type { StateTest } from "./lassos.js";
import { commonPrefix, type RankValue } from "./rank-order.js";
import type { Waiting } from "./waiting.js";

export const NO_HELPER = -1;

/** A set of units, with a bit for each. */
type Units = bigint;

const firstOf = (units: Units): number => (units & -units).toString(2).length - 1;

export class RankHelpers {
  /** For each state, a unit that helps there. An index past the units stands for a property. */
  readonly helper: Int32Array;
  /** The least level at which a strong helper excuses the state's steps; -1 if none does. */
  readonly level: Int32Array;
  private readonly unitsOf: Units[] = [];
  private readonly count: number;

  constructor(
    private readonly graph: EdgeArrays,
    private readonly waiting: Waiting,
    private readonly ranks: readonly RankValue[],
    private readonly fair: FairActions,
  ) {
    this.helper = new Int32Array(graph.states).fill(NO_HELPER);
    this.level = new Int32Array(graph.states).fill(-1);
    const units = [...fair.weak, ...fair.strong];
    this.count = units.length;
    for (const [unit, actions] of units.entries())
      for (const action of actions)
        this.unitsOf[action] = (this.unitsOf[action] ?? 0n) | (1n << BigInt(unit));
    if (fair.strong.length > 0)
      for (let level = 0; level <= this.length; level++) this.findStrong(level);
  }

  private get length(): number {
    return this.ranks[this.waiting.states[0]]?.length ?? 0;
  }

  /**
   * Gives a weak helper to the states that no strong one excuses. A run may stay for ever in one
   * component, so one unit must be enabled all over it, and have no move there that keeps the rank.
   * Failing that, the component may lie where one of the `others` holds, which no fair run keeps up.
   */
  findWeak(others: readonly StateTest[]): void {
    const kept = this.movesKeeping(this.length);
    const isOpen: StateTest = (state) => this.waiting.has(state) && this.level[state] < 0;
    components(kept, isOpen, (members) => {
      let units = -1n;
      for (const state of members)
        units &= this.unitsFrom(this.graph, state) & ~this.unitsFrom(kept, state, true);
      const other = units ? -1 : others.findIndex((holds) => members.every((one) => holds(one)));
      const helper = units ? firstOf(units) : other < 0 ? NO_HELPER : this.count + other;
      for (const state of members) this.helper[state] = helper;
    });
  }

  /** What each unit does in a waiting state. */
  effectsIn(state: number): UnitEffect[] {
    const enabled = this.unitsFrom(this.graph, state);
    const keeping = this.unitsFrom(this.movesKeeping(this.length), state, true);
    return Array.from({ length: this.count }, (_, unit) => {
      const bit = 1n << BigInt(unit);
      return keeping & bit ? "keeps" : enabled & bit ? "lowers" : "disabled";
    });
  }

  /** A strong unit is active where moves that keep `level` entries never lead to one of its own. */
  private findStrong(level: number): void {
    const kept = this.movesKeeping(level);
    const strong = -1n << BigInt(this.fair.weak.length);
    /** For each finished component, the units of the moves that can be reached from it. */
    const ahead = new Array<Units | undefined>(kept.states);
    components(kept, this.waiting.has, (members, componentOf) => {
      let idle = 0n;
      for (const state of members) {
        idle |= this.unitsFrom(kept, state, true);
        for (let edge = kept.first[state]; edge < kept.first[state + 1]; edge++)
          if (kept.target[edge] !== OUTSIDE) idle |= ahead[componentOf[kept.target[edge]]] ?? 0n;
      }
      ahead[componentOf[members[0]]] = idle;
      for (const state of members) {
        const ready = this.level[state] < 0 && this.unitsFrom(this.graph, state) & strong & ~idle;
        if (!ready) continue;
        this.level[state] = level;
        this.helper[state] = firstOf(ready);
      }
    });
  }

  /** The graph of the moves that keep the first `level` entries. Its other edges lead OUTSIDE. */
  private movesKeeping(level: number): EdgeArrays {
    const { graph, waiting, ranks } = this;
    const target = new Int32Array(graph.first[graph.states]).fill(OUTSIDE);
    for (const state of waiting.states)
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++) {
        const next = graph.target[edge];
        if (waiting.has(next) && commonPrefix(ranks[state], ranks[next]) >= level)
          target[edge] = next;
      }
    return { ...graph, target };
  }

  /** The units of the steps that change `state`; with `inside`, only of those that stay inside. */
  private unitsFrom({ first, target, rule }: EdgeArrays, state: number, inside = false): Units {
    let units = 0n;
    for (let edge = first[state]; edge < first[state + 1]; edge++)
      if (target[edge] !== state && !(inside && target[edge] === OUTSIDE))
        units |= this.unitsOf[rule[edge]] ?? 0n;
    return units;
  }
}
