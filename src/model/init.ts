import { setOf, type SetOf, type Steps } from "stdform";
import { agents } from "./state.js";
import type { Agent, Delta, Knowledge, Message1, Message2, Params, State } from "./state.js";

/** q's Phase 1 messages of round r, one to each agent and to itself. */
export function broadcast1(q: Agent, r: number, delta: Delta, params: Params): SetOf<Message1> {
  return agents(params).map((i) => ({ from: q, to: i, round: r, delta }));
}

/** q's Phase 2 messages, one to each agent and to itself. */
export function broadcast2(q: Agent, V: Knowledge, params: Params): SetOf<Message2> {
  return agents(params).map((i) => ({ from: q, to: i, V }));
}

/** The paper's first Δ of agent p: its own proposal alone. */
export function firstDelta(p: Agent, params: Params): Delta {
  return agents(params).toMap((j) => (j === p ? params.values[p - 1] : null));
}

/** The paper's first V of agent p: its own proposal alone, learned in round 0. */
export function firstKnowledge(p: Agent, params: Params): Knowledge {
  return firstDelta(p, params).mapValues((value) => ({ value, round: 0 }));
}

/**
 * One initial state for each choice of the trusted immortal. Every agent has sent its proposal to
 * all and waits for agent 1. A lone agent has no rounds to run, and starts in Phase 2.
 */
export function* init(params: Params): Steps<State> {
  const inPhase1 = agents(params).filter(() => params.n > 1);
  const inPhase2 = agents(params).difference(inPhase1);
  for (const ti of agents(params))
    yield {
      live: agents(params),
      budget: params.budget,
      ti,
      out1: inPhase1.flatMap((p) => broadcast1(p, 1, firstDelta(p, params), params)),
      out2: inPhase2.flatMap((p) => broadcast2(p, firstKnowledge(p, params), params)),
      out3: setOf(),
      in1: inPhase1.map((p) => ({
        agent: p,
        round: 1,
        V: firstKnowledge(p, params),
        M: setOf(),
        next: 1,
      })),
      in2: inPhase2.map((p) => ({
        agent: p,
        V: firstKnowledge(p, params),
        M1: setOf(),
        M2: setOf(),
        next: 1,
      })),
      wj: 1,
      ww: null,
      wb: 1,
    };
}
