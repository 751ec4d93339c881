/**
 * Decides weak bisimilarity with a specification that is deterministic and has no τ step. Such a
 * specification matches a step in at most one way. So either the pairs of states that the two reach
 * by the same visible actions form a weak bisimulation, or none exists.
 */
import { TermError } from "./syntax.js";

/** A labelled transition system. The initial states come first. */
export interface Lts {
  readonly states: number;
  readonly initialStates: number;
  firstEdge(state: number): number;
  edgeTarget(edge: number): number;
  /** The edge's action, or null for τ. */
  edgeAction(edge: number): string | null;
}

/** A shortest run of the system after which it can be distinguished from the specification. */
export interface Distinction {
  readonly start: number;
  readonly edges: readonly number[];
  /**
   * "refuses": after the run the system can never do `action`, and the specification can.
   * "offers": the run ends with `action`, which the specification cannot do there.
   */
  readonly kind: "refuses" | "offers";
  readonly action: string;
}

const UNSEEN = -2;
const INITIAL = -1;

function answersOf(specification: Lts): Map<string, number>[] {
  return Array.from({ length: specification.states }, (_, state) => {
    const answers = new Map<string, number>();
    for (let e = specification.firstEdge(state); e < specification.firstEdge(state + 1); e++) {
      const action = specification.edgeAction(e);
      if (action === null || answers.has(action))
        throw new TermError("a specification must be deterministic and have no τ step");
      answers.set(action, specification.edgeTarget(e));
    }
    return answers;
  });
}

/** Marks the states that can do `action` after any number of τ steps. */
function weaklyEnabled(system: Lts, action: string): Uint8Array {
  const able = new Uint8Array(system.states);
  const open: number[] = [];
  // For each state, a linked list of the τ edges into it.
  const lastInto = new Int32Array(system.states).fill(-1);
  const previous = new Int32Array(system.firstEdge(system.states));
  const source = new Int32Array(previous.length);
  const mark = (state: number): void => {
    if (!able[state]) open.push(state);
    able[state] = 1;
  };
  for (let state = 0; state < system.states; state++)
    for (let edge = system.firstEdge(state); edge < system.firstEdge(state + 1); edge++) {
      const label = system.edgeAction(edge);
      if (label === action) mark(state);
      if (label !== null) continue;
      source[edge] = state;
      previous[edge] = lastInto[system.edgeTarget(edge)];
      lastInto[system.edgeTarget(edge)] = edge;
    }
  for (const state of open)
    for (let edge = lastInto[state]; edge >= 0; edge = previous[edge]) mark(source[edge]);
  return able;
}

/** Null if each initial state of `system` is weakly bisimilar to state 0 of `specification`. */
export function distinguish(system: Lts, specification: Lts): Distinction | null {
  const answers = answersOf(specification);
  const actions = new Set(answers.flatMap((byAction) => [...byAction.keys()]));
  const able = new Map([...actions].map((action) => [action, weaklyEnabled(system, action)]));
  const width = specification.states;
  const cameFrom = new Int32Array(system.states * width).fill(UNSEEN);
  const cameBy = new Int32Array(cameFrom.length);
  const runTo = (end: number, ...last: number[]): Pick<Distinction, "start" | "edges"> => {
    let pair = end;
    for (; cameFrom[pair] !== INITIAL; pair = cameFrom[pair]) last.push(cameBy[pair]);
    return { start: pair / width, edges: last.reverse() };
  };

  const queue = Array.from({ length: system.initialStates }, (_, state) => state * width);
  for (const pair of queue) cameFrom[pair] = INITIAL;
  for (const pair of queue) {
    const [state, partner] = [Math.floor(pair / width), pair % width];
    for (const action of answers[partner].keys())
      if (!able.get(action)?.[state]) return { ...runTo(pair), kind: "refuses", action };
    for (let edge = system.firstEdge(state); edge < system.firstEdge(state + 1); edge++) {
      const action = system.edgeAction(edge);
      let answer = partner;
      if (action !== null) {
        answer = answers[partner].get(action) ?? UNSEEN;
        if (answer === UNSEEN) return { ...runTo(pair, edge), kind: "offers", action };
      }
      const next = system.edgeTarget(edge) * width + answer;
      if (cameFrom[next] !== UNSEEN) continue;
      cameFrom[next] = pair;
      cameBy[next] = edge;
      queue.push(next);
    }
  }
  return null;
}
