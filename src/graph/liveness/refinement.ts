/**
 * Checks that the image of every fair run is fair in the abstract model. As in TLA+, an abstract
 * action is enabled where the abstract model enables it, whatever the concrete one can do there.
 */
import type { FairRules } from "../../properties/core.js";
import { getOrInsert } from "../../support/maps.js";
import type { Action } from "../action.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import type { State } from "../instance.js";
import type { Neglect } from "../trace.js";
import { type ActionUnit, type FairActions, fairActions, nearestFairRun } from "./fairness.js";
import type { Lasso, StateTest } from "./lassos.js";

/** For each action, the keys of the other states to which it leads from some state. */
export type Moves = readonly (readonly string[])[];

/** The abstract model of a refinement, seen through its mapping. It takes concrete states. */
export interface Abstraction {
  readonly name: string;
  readonly actions: readonly Action[];
  /** Equal for states that have the same image. */
  imageKey(state: State): string;
  /** The moves of the abstract model from the state's image. */
  movesOf(state: State): Moves;
}

const enables = (moves: Moves, unit: ActionUnit): boolean =>
  unit.some((action) => moves[action].length > 0);

const takes = (moves: Moves, unit: ActionUnit, to: string): boolean =>
  unit.some((action) => moves[action].includes(to));

/** A shortest fair run whose image is not fair to `implied`. */
export function findUnfairImage(
  { graph, state: stateAt }: { readonly graph: EdgeArrays; state(index: number): State },
  fair: FairActions,
  other: Abstraction,
  implied: FairRules,
): Lasso | null {
  const known = new Map<string, { readonly key: string; readonly moves: Moves }>();
  const images = Array.from({ length: graph.states }, (_, index) => {
    const state = stateAt(index);
    const key = other.imageKey(state);
    return getOrInsert(known, key, () => ({ key, moves: other.movesOf(state) }));
  });
  const starving = (unit: ActionUnit, isStrong: boolean): Lasso | null => {
    // The run may not follow an edge that takes the unit, but that edge still enables its own rule.
    const target = graph.target.slice(0, graph.first[graph.states]);
    for (const [state, { moves }] of images.entries())
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++)
        if (target[edge] !== OUTSIDE && takes(moves, unit, images[target[edge]].key))
          target[edge] = OUTSIDE;
    const enabled: StateTest = (state) => enables(images[state].moves, unit);
    const acceptance = isStrong ? { inside: () => true, recurring: enabled } : { inside: enabled };
    return nearestFairRun({ ...graph, target }, acceptance, fair);
  };
  const { weak, strong } = fairActions(other, implied);
  const lassos = [
    ...weak.map((unit) => starving(unit, false)),
    ...strong.map((unit) => starving(unit, true)),
  ];
  return lassos.filter((one) => one !== null).sort((a, b) => a.start - b.start)[0] ?? null;
}

/** The first of `implied` to which the image of a cycle of states is not fair. */
export function neglectedBy(
  cycle: readonly State[],
  other: Abstraction,
  implied: FairRules,
): Neglect | null {
  const keys = cycle.map((state) => other.imageKey(state));
  const moves = cycle.map((state) => other.movesOf(state));
  for (const kind of ["weak", "strong"] as const)
    for (const given of implied[kind]) {
      const unit = fairActions(other, { weak: [given], strong: [] }).weak.find(
        (one) =>
          moves[kind === "weak" ? "every" : "some"]((from) => enables(from, one)) &&
          !moves.some((from, i) => takes(from, one, keys[(i + 1) % keys.length])),
      );
      if (!unit) continue;
      const named = typeof given === "string" ? other.actions[unit[0]] : null;
      return {
        model: other.name,
        rules: [given].flat(),
        ...(named && "argument" in named && { argument: named.argument }),
        strong: kind === "strong",
      };
    }
  return null;
}
