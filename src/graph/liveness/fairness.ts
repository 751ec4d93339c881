/**
 * Fair-cycle detection: an emptiness check by strongly connected components, which are decomposed
 * recursively for strong fairness, as for a Streett automaton (Emerson and Lei). As in TLA+, a run
 * may stutter, and a stuttering step neither enables an action nor counts as taking it.
 */
import { type FairRules, type FairUnit, isGroup, rulesIn } from "../../properties/core.js";
import type { Action } from "../action.js";
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { components, NO_COMPONENT } from "./components.js";
import { edgeFrom, type Lasso, shortestWalk, type StateTest, walkWithin } from "./lassos.js";

/** The indices of the actions that are fair as one: a single action, or all those of a group. */
export type ActionUnit = readonly number[];

/** What is under weak and under strong fairness. An action may be in several units. */
export interface FairActions {
  readonly weak: readonly ActionUnit[];
  readonly strong: readonly ActionUnit[];
}

/** The actions that a property asks to be fair, in the order of its rules and groups. */
export function fairActions(
  { actions }: { readonly actions: readonly Action[] },
  { weak, strong }: FairRules,
): FairActions {
  const of = (unit: FairUnit): ActionUnit[] => {
    const rules = rulesIn(unit);
    const members = actions.flatMap(({ rule }, i) => (rules.includes(rule) ? [i] : []));
    return isGroup(unit) ? [members] : members.map((action) => [action]);
  };
  return { weak: weak.flatMap(of), strong: strong.flatMap(of) };
}

/** An acceptance condition: a run stays `inside`, and visits `recurring` infinitely often. */
export interface Acceptance {
  readonly inside: StateTest;
  readonly recurring?: StateTest;
}

/** Counts the states of a component that enable each unit, and notes which units it takes. */
class UnitCounts {
  /** For each action, the indices of the units that have it. */
  readonly unitsOf: readonly (readonly number[] | undefined)[];
  private readonly enabled: Int32Array;
  private readonly taken: Uint8Array;
  private readonly lastSource: Int32Array;
  private readonly met: number[] = [];

  constructor(
    private readonly graph: EdgeArrays,
    units: readonly ActionUnit[],
  ) {
    const unitsOf: number[][] = [];
    for (const [unit, actions] of units.entries())
      for (const action of actions) (unitsOf[action] ??= []).push(unit);
    this.unitsOf = unitsOf;
    this.enabled = new Int32Array(units.length);
    this.taken = new Uint8Array(units.length);
    this.lastSource = new Int32Array(units.length);
  }

  /** Each unit that the component enables but never takes, and how many states enable it. */
  *starved(members: Int32Array, componentOf: Int32Array): Generator<[number, number]> {
    const { enabled, taken, lastSource, met, unitsOf } = this;
    const { first, target, rule } = this.graph;
    for (const unit of met.splice(0)) enabled[unit] = taken[unit] = lastSource[unit] = 0;
    for (const state of members)
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        const [units, next] = [unitsOf[rule[edge]], target[edge]];
        if (next === state || !units) continue;
        for (const unit of units) {
          if (next !== OUTSIDE && componentOf[next] === componentOf[state]) taken[unit] = 1;
          if (lastSource[unit] === state + 1) continue;
          lastSource[unit] = state + 1;
          if (enabled[unit]++ === 0) met.push(unit);
        }
      }
    for (const unit of met) if (!taken[unit]) yield [unit, enabled[unit]];
  }
}

const movesBy = (graph: EdgeArrays, state: number, fits: (action: number) => boolean): boolean =>
  edgeFrom(graph, state, (edge) => graph.target[edge] !== state && fits(graph.rule[edge])) >= 0;

/**
 * For each state, its fair component, or NO_COMPONENT. A component that starves a strongly fair
 * action may still contain a fair cycle among the states that disable that action.
 */
export function fairComponents(
  graph: EdgeArrays,
  { inside, recurring }: Acceptance,
  fair: FairActions,
): Int32Array {
  const counts = new UnitCounts(graph, [...fair.weak, ...fair.strong]);
  const found = new Int32Array(graph.states).fill(NO_COMPONENT);
  for (let candidates: StateTest | null = inside; candidates;) {
    const again = new Uint8Array(graph.states);
    components(graph, candidates, (members, componentOf) => {
      if (recurring && !members.some(recurring)) return;
      const avoided = new Set<number>();
      for (const [unit, states] of counts.starved(members, componentOf)) {
        if (states === members.length) return;
        if (unit >= fair.weak.length) avoided.add(unit);
      }
      const isAvoided = (action: number): boolean =>
        counts.unitsOf[action]?.some((unit) => avoided.has(unit)) ?? false;
      for (const state of members)
        if (avoided.size === 0) found[state] = members[0];
        else if (!movesBy(graph, state, isAvoided)) again[state] = 1;
    });
    candidates = again.includes(1) ? (state) => again[state] === 1 : null;
  }
  return found;
}

/** A loop through `start` that meets every fairness condition, within a fair component. */
function fairLoop(
  graph: EdgeArrays,
  start: number,
  together: StateTest,
  recurring: StateTest | undefined,
  fair: FairActions,
): number[] {
  const { target, rule } = graph;
  let loop: number[] = [];
  const end = (): number => (loop.length > 0 ? target[loop[loop.length - 1]] : start);
  const visited = (test: StateTest): boolean => test(start) || loop.some((e) => test(target[e]));
  const walkTo = (wanted: StateTest): void =>
    void (loop = loop.concat(walkWithin(graph, end(), together, wanted).edges));
  const stepBy = (unit: ActionUnit, state: number): number =>
    edgeFrom(
      graph,
      state,
      (e) =>
        unit.includes(rule[e]) &&
        target[e] !== state &&
        target[e] !== OUTSIDE &&
        together(target[e]),
    );
  const isTaken = (unit: ActionUnit): boolean => loop.some((edge) => unit.includes(rule[edge]));
  const enables = (unit: ActionUnit, state: number): boolean =>
    movesBy(graph, state, (action) => unit.includes(action));

  if (recurring) walkTo(recurring);
  for (const unit of fair.weak) {
    const disables: StateTest = (state) => !enables(unit, state);
    if (isTaken(unit) || visited(disables)) continue;
    walkTo((state) => disables(state) || stepBy(unit, state) >= 0);
    if (!disables(end())) loop.push(stepBy(unit, end()));
  }
  // The path to one strongly fair action, or back to `start`, may enable another.
  for (;;) {
    const open = loop;
    walkTo((state) => state === start);
    const owed = fair.strong.find((a) => !isTaken(a) && visited((state) => enables(a, state)));
    if (owed === undefined) return loop;
    loop = open;
    walkTo((state) => stepBy(owed, state) >= 0);
    loop.push(stepBy(owed, end()));
  }
}

/** A fair run from one of `starts`, with a shortest stem. */
export function findFairRun(
  graph: EdgeArrays,
  starts: readonly number[],
  acceptance: Acceptance,
  fair: FairActions,
): Lasso | null {
  const componentOf = fairComponents(graph, acceptance, fair);
  const isFair: StateTest = (state) => componentOf[state] !== NO_COMPONENT;
  const stem = shortestWalk(graph, starts, acceptance.inside, isFair);
  if (!stem) return null;
  const together: StateTest = (state) => componentOf[state] === componentOf[stem.end];
  const loop = fairLoop(graph, stem.end, together, acceptance.recurring, fair);
  return { start: stem.start, stem: stem.edges, loop };
}

/** A fair run from the nearest state that lies on a fair cycle. */
export function nearestFairRun(
  graph: EdgeArrays,
  acceptance: Acceptance,
  fair: FairActions,
): Lasso | null {
  const componentOf = fairComponents(graph, acceptance, fair);
  // States are numbered breadth-first, so the first is the nearest.
  const nearest = componentOf.findIndex((component) => component !== NO_COMPONENT);
  return nearest < 0 ? null : findFairRun(graph, [nearest], acceptance, fair);
}
