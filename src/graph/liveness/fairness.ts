/**
 * Fair-cycle detection: an emptiness check by strongly connected components, which are decomposed
 * recursively for strong fairness, as for a Streett automaton (Emerson and Lei). As in TLA+, a run
 * may stutter, and a stuttering step neither enables an action nor counts as taking it.
 */
import { type EdgeArrays, OUTSIDE } from "../edges.js";
import { components, NO_COMPONENT } from "./components.js";
import { edgeFrom, type Lasso, shortestWalk, type StateTest, walkWithin } from "./lassos.js";

/** The indices of the actions under weak and under strong fairness. */
export interface FairActions {
  readonly weak: readonly number[];
  readonly strong: readonly number[];
}

/** An acceptance condition: a run stays `inside`, and visits `recurring` infinitely often. */
export interface Acceptance {
  readonly inside: StateTest;
  readonly recurring?: StateTest;
}

/** Counts the states of a component that enable each action, and notes which actions it takes. */
class ActionCounts {
  private readonly enabled: Int32Array;
  private readonly taken: Uint8Array;
  private readonly lastSource: Int32Array;
  private readonly met: number[] = [];

  constructor(
    private readonly graph: EdgeArrays,
    private readonly actions: number,
  ) {
    this.enabled = new Int32Array(actions);
    this.taken = new Uint8Array(actions);
    this.lastSource = new Int32Array(actions);
  }

  /** Each action that the component enables but never takes, and how many states enable it. */
  *starved(members: Int32Array, componentOf: Int32Array): Generator<[number, number]> {
    const { enabled, taken, lastSource, met } = this;
    const { first, target, rule } = this.graph;
    for (const action of met.splice(0)) enabled[action] = taken[action] = lastSource[action] = 0;
    for (const state of members)
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        const [action, next] = [rule[edge], target[edge]];
        if (next === state || action >= this.actions) continue;
        if (next !== OUTSIDE && componentOf[next] === componentOf[state]) taken[action] = 1;
        if (lastSource[action] === state + 1) continue;
        lastSource[action] = state + 1;
        if (enabled[action]++ === 0) met.push(action);
      }
    for (const action of met) if (!taken[action]) yield [action, enabled[action]];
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
  const [weak, strong] = [new Set(fair.weak), new Set(fair.strong)];
  const counts = new ActionCounts(
    graph,
    [...weak, ...strong].reduce((a, b) => Math.max(a, b + 1), 0),
  );
  const found = new Int32Array(graph.states).fill(NO_COMPONENT);
  for (let candidates: StateTest | null = inside; candidates;) {
    const again = new Uint8Array(graph.states);
    components(graph, candidates, (members, componentOf) => {
      if (recurring && !members.some(recurring)) return;
      const avoided = new Set<number>();
      for (const [action, states] of counts.starved(members, componentOf)) {
        if (states === members.length && (weak.has(action) || strong.has(action))) return;
        if (strong.has(action)) avoided.add(action);
      }
      for (const state of members)
        if (avoided.size === 0) found[state] = members[0];
        else if (!movesBy(graph, state, (action) => avoided.has(action))) again[state] = 1;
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
  const stepBy = (action: number, state: number): number =>
    edgeFrom(
      graph,
      state,
      (e) =>
        rule[e] === action && target[e] !== state && target[e] !== OUTSIDE && together(target[e]),
    );
  const isTaken = (action: number): boolean => loop.some((edge) => rule[edge] === action);
  const enables = (action: number, state: number): boolean =>
    movesBy(graph, state, (other) => other === action);

  if (recurring) walkTo(recurring);
  for (const action of fair.weak) {
    const disables: StateTest = (state) => !enables(action, state);
    if (isTaken(action) || visited(disables)) continue;
    walkTo((state) => disables(state) || stepBy(action, state) >= 0);
    if (!disables(end())) loop.push(stepBy(action, end()));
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
